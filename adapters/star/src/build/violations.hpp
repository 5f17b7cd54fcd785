#pragma once

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

/// The words of `result` that break its specification, whatever happens past its horizon.
dd::Diagram violations(const Characterization& result);

}  // namespace dodona::star::detail

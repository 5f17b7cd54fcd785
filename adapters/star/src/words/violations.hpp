#pragma once

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

/// The words of `result` that break its specification, whatever happens past its horizon or where
/// it is in doubt.
dd::Diagram violations(const Characterization& result, const dd::Limits& limits = {});

/// Gives `result` a formula and the words that break it. Throws as decide() does.
void restate(Characterization& result, std::string_view formula, const Origin& origin = {});

}  // namespace dodona::star::detail

#pragma once

#include <dodona/reach/basis.hpp>

namespace dodona::reach::detail {

/// That each input is of its kind, over all steps.
lp::Condition inputs_of_their_kinds(const Model& model, const Basis& basis, lp::Conditions& table);

}  // namespace dodona::reach::detail

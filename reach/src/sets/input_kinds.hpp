#pragma once

#include <dodona/reach/basis.hpp>

namespace dodona::reach::detail {

/// Whether an input is chosen once, and then held.
inline bool is_constant(const Model& model, std::size_t input) {
  return model.input_mode == InputMode::constant ||
         (!model.input_kinds.empty() &&
          model.input_kinds[input] == InputKind{InputKind::Shape::limited});
}

/// That each input is of its kind, over all steps.
lp::Condition inputs_of_their_kinds(const Model& model, const Basis& basis, lp::Conditions& table);

}  // namespace dodona::reach::detail

#pragma once

#include "../flow/image.hpp"

namespace dodona::reach::detail {

/// Whether the state is one linear system's, so that rows can be had without whole stars.
inline bool has_one_path(const Model& model) {
  return model.transitions.empty() && model.starts.size() <= 1 && model.updates.empty();
}

/// Makes the image of step 0, and so decides in what arithmetic all later ones are.
using FirstImage = Image::Ref (*)(const Model&, const Basis&, const std::stop_token&);

ReachGraph unfold_from(FirstImage first_image, const Model& model, Judge& judge,
                       const UnfoldOptions& options);

}  // namespace dodona::reach::detail

#pragma once

#include "../flow/image.hpp"

/// The rows of a model once more, for checking a result. This folder shares no exponential and no
/// propagation with ../flow, and is written to be read rather than to be fast.
namespace dodona::reach::detail {

/// Without transitions: takes each quantity back to step 0.
Image::Ref recheck_backward(const Model& model, const Basis& basis, const std::stop_token& stop);

/// For any model: takes the centre and each column of the unit box forward.
Image::Ref recheck_forward(const Model& model, const Basis& basis, const std::stop_token& stop);

}  // namespace dodona::reach::detail

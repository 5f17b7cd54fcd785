#pragma once

#include <cstddef>

#include <dodona/reach/model.hpp>

namespace dodona::bench {

/// The number of words by the plain method: the paper's Algorithm 1, unreduced, with a fresh Clp
/// model for each question and no checks. It gets the product's scaled rows, and takes a model of
/// one mode with box sets and one half-space.
std::size_t plain_count(const reach::Model& model);

}  // namespace dodona::bench

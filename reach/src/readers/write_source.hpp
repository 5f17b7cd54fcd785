#pragma once

#include <string>

#include <dodona/reach/model_file.hpp>

#include "../description/matrices.hpp"

namespace dodona::reach::detail {

/// The document `root` as YAML, with its files and `options` written into it. `matrices` has read
/// all those files, and `constants` has the names of its parameters.
std::string write_document(const Value& root, const ReadOptions& options, MatrixReader matrices,
                           const Vocabulary& constants, Arrays* arrays);

/// The lines of a matrix, each of which begins with a line break and `indent`. A large and
/// sparse one is written by its entries, unless `by_rows`.
std::string write_matrix(const Sparse& values, std::string_view indent, bool by_rows = false);

}  // namespace dodona::reach::detail

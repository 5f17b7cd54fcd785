#pragma once

#include <string>

#include <dodona/reach/model_file.hpp>

namespace dodona::reach::detail {

/// The keys of a description as YAML. `arrays` is as for write_source.
std::string write_keys(const Entry& keys, Arrays* arrays);

/// The lines of a matrix, each of which begins with a line break and `indent`. A large and
/// sparse one is written by its entries, unless `by_rows`.
std::string write_matrix(const Sparse& values, std::string_view indent, bool by_rows = false);

}  // namespace dodona::reach::detail

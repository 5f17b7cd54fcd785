#pragma once

#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/model_file.hpp>

#include "parameters.hpp"
#include "sets.hpp"

namespace dodona::reach::detail {

Model read_document(const Value& root, const ReadOptions& options, MatrixReader& matrices, Fit fit);
/// As Source::over, for a document of one mode that has been read before.
OuterModel read_document(const Value& root, const ReadOptions& options, MatrixReader matrices,
                         const Cell& cell);

}  // namespace dodona::reach::detail

#pragma once

#include <dodona/star/explain.hpp>

namespace dodona::star::detail {

/// For some violating words of a result that has its graph. A search that `stop` ends gives a
/// bound.
std::vector<Explanation::Way> mildest_ways(const Characterization& result,
                                           std::span<const dd::Word> words,
                                           const std::stop_token& stop);

}  // namespace dodona::star::detail

#pragma once

#include "../syntax/kinks.hpp"
#include "matrices.hpp"

namespace dodona::reach::detail {

/// One network as a map from W1, b1, W2, ... to matrices: as it is, or else read from its file.
Node network_matrices(const Node& network, MatrixReader& matrices);

/// From the key `networks`, which may be null.
Networks read_networks(const Node* map, MatrixReader& matrices, const Vocabulary& constants);

}  // namespace dodona::reach::detail

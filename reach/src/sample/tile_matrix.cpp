#include "tile_matrix.hpp"

#include <algorithm>

#include <dodona/core/detail/each_isa.hpp>

namespace dodona::reach::detail {
namespace {

using Tile = TileMatrix::Tile;

DODONA_EACH_ISA void multiply_strips(std::span<const std::vector<Tile>> strips,
                                     std::span<const Tracked> row, std::span<Tracked> product,
                                     Tracked factor) {
  for (const std::vector<Tile>& strip : strips) {
    Tile sum;
    for (const Tile& tile : strip) {
      const Tracked weight = row[tile.row];
      if (weight.is_zero()) continue;
#pragma omp simd
      for (std::size_t i = 0; i < TileMatrix::lanes; ++i) {
        const auto [value, error, drift] =
            Tracked{sum.value[i], sum.error[i], sum.drift[i]} +
            weight * Tracked{tile.value[i], tile.error[i], tile.drift[i]};
        sum.value[i] = value;
        sum.error[i] = error;
        sum.drift[i] = drift;
      }
    }
    const std::size_t width = std::min(TileMatrix::lanes, product.size());
    for (std::size_t i = 0; i < width; ++i) product[i] = {sum.value[i], sum.error[i], sum.drift[i]};
    if (factor.value != 1) {
      for (Tracked& entry : product.first(width)) entry = factor * entry;
    }
    product = product.subspan(width);
  }
}

}  // namespace

TileMatrix::TileMatrix(std::size_t size, std::span<const Entry> entries)
    : strips_((size + lanes - 1) / lanes) {
  for (const auto& [row, column, value] : entries) {
    std::vector<Tile>& strip = strips_[column / lanes];
    if (strip.empty() || strip.back().row != row) strip.push_back({row});
    strip.back().value[column % lanes] = value.value;
    strip.back().error[column % lanes] = value.error;
    strip.back().drift[column % lanes] = value.drift;
  }
}

void TileMatrix::multiply(std::span<const Tracked> row, std::span<Tracked> product,
                          Tracked factor) const {
  multiply_strips(strips_, row, product, factor);
}

}  // namespace dodona::reach::detail

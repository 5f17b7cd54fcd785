#include "tile_matrix.hpp"

#include <algorithm>

#include <dodona/core/detail/each_isa.hpp>

namespace dodona::reach::detail {
namespace {

DODONA_EACH_ISA void multiply_strips(std::span<const TileMatrix::Strip> strips,
                                     std::span<const Tile> row, std::span<Tile> product) {
  for (std::size_t s = 0; s < strips.size(); ++s) {
    const auto& [tiles, rows] = strips[s];
    Tile sum;
    for (std::size_t at = 0; at < rows.size(); ++at) {
      const Tracked weight = entry_of(row, rows[at]);
      if (weight.is_zero()) continue;
      const Tile& tile = tiles[at];
#pragma omp simd
      for (std::size_t lane = 0; lane < Tile::lanes; ++lane)
        sum.set(lane, sum[lane] + weight * tile[lane]);
    }
    product[s] = sum;
  }
}

}  // namespace

TileMatrix::TileMatrix(std::size_t size) : strips_(Tile::needed_for(size)) {
  // Enough for a small dense matrix, and for a strip of a banded one.
  const std::size_t usual_rows = std::min(size, 4 * Tile::lanes);
  for (Strip& strip : strips_) {
    strip.tiles.reserve(usual_rows);
    strip.rows.reserve(usual_rows);
  }
}

void TileMatrix::set(std::size_t row, std::size_t column, Tracked number) {
  auto& [tiles, rows] = strips_[column / Tile::lanes];
  if (rows.empty() || rows.back() != row) {
    tiles.emplace_back();
    rows.push_back(row);
  }
  tiles.back().set(column % Tile::lanes, number);
}

void TileMatrix::assign(std::span<const Tile> dense) {
  for (std::size_t s = 0; s < strips_.size(); ++s) {
    auto& [tiles, rows] = strips_[s];
    tiles.clear();
    rows.clear();
    for (std::size_t row = 0; row < dense.size() / strips_.size(); ++row) {
      const Tile& tile = dense[row * strips_.size() + s];
      if (tile.is_zero()) continue;
      tiles.push_back(tile);
      rows.push_back(row);
    }
  }
}

void TileMatrix::multiply(std::span<const Tile> row, std::span<Tile> product) const {
  multiply_strips(strips_, row, product);
}

}  // namespace dodona::reach::detail

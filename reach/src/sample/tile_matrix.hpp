#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "tracked.hpp"

namespace dodona::reach::detail {

/// A square matrix of tracked numbers, in tiles of one row by eight columns. Empty tiles are left
/// out and the rest fill vector registers, so the one layout serves dense and sparse matrices.
class TileMatrix {
public:
  static constexpr std::size_t lanes = 8;

  struct Entry {
    std::size_t row;
    std::size_t column;
    Tracked value;
  };

  struct Tile {
    std::size_t row = 0;
    std::array<double, lanes> value{};
    std::array<double, lanes> error{};
    std::array<double, lanes> drift{};
  };

  TileMatrix() = default;
  /// `entries` are sorted by row.
  TileMatrix(std::size_t size, std::span<const Entry> entries);

  /// product = factor * row * this, where the two do not overlap.
  void multiply(std::span<const Tracked> row, std::span<Tracked> product,
                Tracked factor = {1}) const;

private:
  std::vector<std::vector<Tile>> strips_;  ///< For each eight columns.
};

}  // namespace dodona::reach::detail

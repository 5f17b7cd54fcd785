#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "../numbers/tracked.hpp"

namespace dodona::reach::detail {

/// Eight neighbouring entries of a row, laid out to fill vector registers.
struct alignas(64) Tile {
  static constexpr std::size_t lanes = 8;
  /// How many tiles a row of that many entries takes.
  static constexpr std::size_t needed_for(std::size_t size) { return (size + lanes - 1) / lanes; }

  [[gnu::always_inline]] Tracked operator[](std::size_t lane) const {
    return {value[lane], error[lane], drift[lane]};
  }
  [[gnu::always_inline]] void set(std::size_t lane, Tracked number) {
    value[lane] = number.value;
    error[lane] = number.error;
    drift[lane] = number.drift;
  }
  [[nodiscard]] bool is_zero() const {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (!(*this)[lane].is_zero()) return false;
    }
    return true;
  }

  std::array<double, lanes> value{};
  std::array<double, lanes> error{};
  std::array<double, lanes> drift{};
};

[[gnu::always_inline]] inline Tracked entry_of(std::span<const Tile> row, std::size_t column) {
  return row[column / Tile::lanes][column % Tile::lanes];
}

inline void set_entry(std::span<Tile> row, std::size_t column, Tracked number) {
  row[column / Tile::lanes].set(column % Tile::lanes, number);
}

/// A square matrix of tracked numbers, in strips of eight columns. Empty tiles are left out, so the
/// one layout serves dense and sparse matrices.
class TileMatrix {
public:
  struct Strip {
    std::vector<Tile> tiles;
    std::vector<std::size_t> rows;  ///< Of each tile, rising.
  };

  /// All zeros.
  explicit TileMatrix(std::size_t size);

  /// Sets one entry. Rows must come in rising order.
  void set(std::size_t row, std::size_t column, Tracked number);
  /// Replaces all entries by those of a dense matrix, given row by row.
  void assign(std::span<const Tile> dense);

  [[nodiscard]] std::size_t entries() const {
    std::size_t tiles = 0;
    for (const Strip& strip : strips_) tiles += strip.tiles.size();
    return tiles * Tile::lanes;
  }

  /// product = row * this, where the two do not overlap.
  void multiply(std::span<const Tile> row, std::span<Tile> product) const;

private:
  std::vector<Strip> strips_;
};

}  // namespace dodona::reach::detail

#pragma once

#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include <dodona/reach/model.hpp>

#include "tile_matrix.hpp"

namespace dodona::reach::detail {

/// [A B c], with rows of zeros below it that make it square.
Sparse stacked(const Dynamics& dynamics);

/// How fast the powers of `a` grow. Unlike a norm, it hardly depends on the states' units.
double rate_of(const Sparse& a);

/// One step of one mode in tracked arithmetic, on vectors laid out as (x, u, 1). Every entry is
/// accurate by its own size, however small it is beside the others.
class Flow {
public:
  enum class Direction {
    forward,  ///< Takes (x, u, 1) to the next x.
    backward  ///< Takes (normal, 0, 0) to the w for which normal . next x = w . (x, u, 1).
  };

  /// `uses` is about how many vectors it will move, which decides whether the exponential is formed
  /// or applied as a series each time. Both this and step() throw Stopped once `stop` fires.
  Flow(const Dynamics& dynamics, std::optional<double> dt, Direction direction, std::size_t uses,
       std::stop_token stop = {});

  /// About how many multiplications that many uses take.
  static double work(const Dynamics& dynamics, std::optional<double> dt, std::size_t uses);

  /// The length of its vectors.
  [[nodiscard]] std::size_t size() const { return size_; }
  /// How many numbers its matrix holds, which is what one product with it costs.
  [[nodiscard]] std::size_t entries() const { return matrix_.entries(); }
  /// `to` does not overlap `from`, and may end after the states.
  void step(std::span<const Tracked> from, std::span<Tracked> to);

private:
  /// vector *= exp(matrix_), for a matrix of small norm.
  void apply_series(std::span<Tile> vector);
  /// next_ = vector * matrix_, with what underflows noted.
  void multiply(std::span<const Tile> vector);
  void form(int squarings);

  std::size_t size_;
  std::stop_token stop_;
  TileMatrix matrix_;
  double least_ = HUGE_VAL;  ///< Among its entries that are not 0.
  /// If not 0, `matrix_` is the generator of a stride, and this many strides make a step.
  std::size_t strides_ = 0;

  // Scratch, one vector each.
  std::vector<Tile> term_;
  std::vector<Tile> next_;
  std::vector<Tile> moved_;
  std::vector<Tile> reached_;
};

}  // namespace dodona::reach::detail

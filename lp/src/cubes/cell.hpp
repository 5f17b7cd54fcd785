#pragma once

#include <optional>
#include <span>
#include <stop_token>
#include <string_view>
#include <utility>
#include <vector>

#include <dodona/lp/conditions.hpp>

namespace dodona::lp::detail {

/// One row that a cube asks for.
struct Demand {
  static constexpr std::size_t of_domain = SIZE_MAX;

  Condition literal;
  std::size_t position = of_domain;  ///< Of the predicate that it comes from.
  bool value = true;                 ///< Of that predicate, when the row holds.
  /// Whether that value needs the row. If not, the row is one choice among several.
  bool needed = true;
  /// The point is to lie midway between this row and its negation, which is then the next demand.
  bool straddled = false;
};

/// Writes the rows that a cube asks for into `demands`. Each disjunction is resolved by the part
/// that holds best at `guide`, and a free predicate by the one row that comes nearest to turning
/// it. Returns the position of a constant predicate that contradicts the pattern, if there is one.
std::optional<std::size_t> collect_demands(const Conditions& table,
                                           std::span<const Condition> domain,
                                           std::span<const Condition> predicates,
                                           std::string_view pattern, std::span<const double> guide,
                                           std::vector<Demand>& demands);

/// The value of `literal`'s row midway between it and its negation.
inline double middle_of(const Conditions& table, Condition literal) {
  return (table.inequality(literal).bound - table.inequality(!literal).bound) / 2;
}

/// Checks that a point can cross all straddled rows to any of their sides at once, while the other
/// rows and the box hold.
class Crossing {
public:
  /// Once `stop` fires, blame() throws Stopped.
  explicit Crossing(std::stop_token stop = {}) : stop_(std::move(stop)) {}

  /// Nothing if it can. Otherwise the position of the free predicate that is most to blame, or
  /// Demand::of_domain if the point misses a row and none is free.
  std::optional<std::size_t> blame(const Conditions& table, std::span<const Demand> demands,
                                   std::span<const double> point);

  /// Whether the last point was not even where its demands put it.
  [[nodiscard]] bool missed() const { return missed_; }

private:
  struct Row {
    Inequality inequality;
    double clearance;
  };
  struct Crossed {
    Inequality inequality;
    std::size_t position;
    double stride;  ///< How far the row must move either way to clear its gap.
    double need;    ///< The same, without any margin.
  };

  /// Finds a move for each crossed row that moves it by its stride and no other tight row at all.
  std::optional<std::size_t> find_moves();
  /// What each move does to a row, into `effects_`. Returns the sum of their sizes.
  double effects_on(const Inequality& row);
  [[nodiscard]] std::size_t largest_effect() const;
  void gather(const Inequality& row, std::span<double> into) const;

  std::stop_token stop_;
  std::vector<Row> rows_;
  std::vector<Crossed> crossed_;
  std::vector<std::size_t> columns_;  ///< Those that have room to move.
  std::vector<double> system_;
  std::vector<double> moves_;  ///< For each of `columns_`, how far each move takes it.
  std::vector<double> effects_;
  bool missed_ = false;
};

}  // namespace dodona::lp::detail

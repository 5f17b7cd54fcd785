#include <algorithm>
#include <limits>
#include <string>
#include <utility>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/lp/farkas.hpp>
#include <dodona/lp/frame.hpp>

#include "milp.hpp"

namespace dodona::lp {
namespace {

using detail::Milp;

/// A binary z picks each remaining literal's side. The primal half finds a point of the first
/// polytope on those sides; the dual half finds a Farkas ray against the second on the same sides.
class FarkasModel {
public:
  FarkasModel(const Conditions& table, std::span<const Condition> first,
              std::span<const Condition> second, std::span<const Condition> remaining) {
    std::size_t dimension = 0;
    for (const auto literals : {first, second, remaining}) {
      for (const Condition literal : literals) {
        dimension = std::max(dimension, table.span(literal).end);
      }
    }
    for (std::size_t j = 0; j < remaining.size(); ++j) add_column("z", {0, 1}, 0, true);
    first_x_ = milp_.columns.size();
    for (std::size_t i = 0; i < dimension; ++i) add_column("x", {-1, 1}, 0);
    balance_.assign(dimension, {{0, 0}});

    for (const Condition literal : first) add_primal(table.inequality(literal));
    for (const Condition literal : second) add_multiplier(table.inequality(literal));
    for (std::size_t j = 0; j < remaining.size(); ++j) {
      add_side(table.inequality(remaining[j]), j, true);
      add_side(table.inequality(!remaining[j]), j, false);
    }
    // The box takes up whatever the weighted rows leave in a column, at its cost to the gap.
    for (Milp::Row& row : balance_) {
      for (const double sign : {1.0, -1.0}) row.put(add_column("box", {0, 1}, -1), sign);
      milp_.rows.push_back(row);
    }
    milp_.rows.push_back(unit_sum_);
  }

  /// Its first columns are the binaries, and its objective is the Farkas gap.
  [[nodiscard]] const Milp& milp() const { return milp_; }

private:
  static constexpr double unbounded = -std::numeric_limits<double>::infinity();

  std::size_t add_column(const char* kind, Interval bounds, double gain, bool binary = false) {
    return milp_.add({kind + std::to_string(milp_.columns.size()), bounds, gain, binary});
  }

  Milp::Row& add_primal(const Inequality& literal) {
    Milp::Row row{{unbounded, literal.target()}};
    for (std::size_t i = 0; i < literal.normal.size(); ++i) {
      row.put(first_x_ + literal.first + i, literal.sign * literal.normal[i]);
    }
    return milp_.rows.emplace_back(std::move(row));
  }

  std::size_t add_multiplier(const Inequality& literal) {
    const std::size_t y = add_column("y", {0, 1}, -literal.bound);
    for (std::size_t i = 0; i < literal.normal.size(); ++i) {
      balance_[literal.first + i].put(y, literal.sign * literal.normal[i]);
    }
    unit_sum_.put(y, 1);
    return y;
  }

  /// Puts `literal` in force in both halves when binary `z` equals `value`.
  void add_side(const Inequality& literal, std::size_t z, bool value) {
    const double big_m = std::max(0.0, 1 - literal.target());  // A scaled row never exceeds 1.
    Milp::Row& primal = add_primal(literal);
    primal.put(z, value ? big_m : -big_m);
    if (value) primal.bounds.high += big_m;

    Milp::Row link{{unbounded, value ? 0.0 : 1.0}};
    link.put(add_multiplier(literal), 1);
    link.put(z, value ? -1 : 1);
    milp_.rows.push_back(std::move(link));
  }

  Milp milp_;
  std::size_t first_x_ = 0;
  std::vector<Milp::Row> balance_;
  Milp::Row unit_sum_{{1, 1}};
};

bool feasible_on(Oracle& oracle, std::span<const Condition> polytope,
                 std::span<const Condition> remaining, const std::vector<bool>& sides) {
  std::vector<Condition> all(polytope.begin(), polytope.end());
  for (std::size_t j = 0; j < sides.size(); ++j) {
    all.push_back(sides[j] ? remaining[j] : !remaining[j]);
  }
  return oracle.satisfiable(all);
}

/// The box's sides and the cuts of `set`, within a larger frame.
std::vector<Condition> literals_of(Polytope set, const Frame& frame, Conditions& table) {
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    const Eigen::VectorXd axis =
        Eigen::VectorXd::Unit(std::ssize(set.box), static_cast<Eigen::Index>(i));
    set.cuts.push_back({axis, set.box[i].high});
    set.cuts.push_back({-axis, -set.box[i].low});
  }
  std::vector<Condition> literals;
  table.flatten(frame.inside(table, set), literals);
  return literals;
}

}  // namespace

Distinction distinguish(Oracle& oracle, std::span<const Condition> first,
                        std::span<const Condition> second, std::span<const Condition> remaining,
                        const MilpOptions& options) {
  using Outcome = Distinction::Outcome;
  Distinction result;
  if (remaining.empty()) {
    const bool differ = oracle.satisfiable(first) && !oracle.satisfiable(second);
    result.outcome = differ ? Outcome::found : Outcome::none;
    return result;
  }
  const dodona::detail::Stopwatch watch;
  const Milp::Answer answer = FarkasModel(oracle.table(), first, second, remaining)
                                  .milp()
                                  .first_above(tolerance::farkas_gap, options);
  result.milp_seconds = watch.seconds();
  result.nodes = answer.nodes;
  if (answer.solution.empty()) {
    if (answer.finished) result.outcome = Outcome::none;
    return result;
  }
  for (std::size_t j = 0; j < remaining.size(); ++j) {
    result.sides.push_back(answer.solution[j] > 0.5);
  }
  if (feasible_on(oracle, first, remaining, result.sides) &&
      !feasible_on(oracle, second, remaining, result.sides)) {
    result.outcome = Outcome::found;
  }
  return result;
}

Distinction distinguish(const Polytope& first, const Polytope& second,
                        const std::vector<HalfSpace>& remaining, double epsilon,
                        const MilpOptions& options) {
  if (first.dimension() != second.dimension()) {
    throw std::invalid_argument("the two polytopes must have the same dimension");
  }
  const auto inside = first.center();
  if (!inside) return {Distinction::Outcome::none, {}};
  if (second.empty()) {
    Distinction result{Distinction::Outcome::found, {}};
    for (const auto& [normal, bound] : remaining) {
      result.sides.push_back(normal.dot(*inside) <= bound);
    }
    return result;
  }

  std::vector<Interval> hull = first.box;
  for (std::size_t i = 0; i < hull.size(); ++i) {
    hull[i] = {std::min(hull[i].low, second.box[i].low),
               std::max(hull[i].high, second.box[i].high)};
  }
  const Frame frame(hull);
  Conditions table;
  const auto first_rows = literals_of(first, frame, table);
  const auto second_rows = literals_of(second, frame, table);
  std::vector<Condition> all;
  std::vector<Condition> open;
  for (const auto& [normal, bound] : remaining) {
    all.push_back(table.at_most_zero(frame.form(normal, -bound), epsilon, Boundary::open_to_doubt));
    if (!all.back().is_constant()) open.push_back(all.back());
  }
  Oracle oracle(table);
  Distinction result = distinguish(oracle, first_rows, second_rows, open, options);
  const std::vector<bool> chosen = std::exchange(result.sides, {});
  if (result.outcome == Distinction::Outcome::found) {
    std::size_t next = 0;
    for (const Condition one : all) {
      result.sides.push_back(one.is_constant() ? one == always : chosen[next++]);
    }
  }
  return result;
}

}  // namespace dodona::lp

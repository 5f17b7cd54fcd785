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

/// What the first polytope leaves of a remaining literal's choice.
enum class Choice { open, holds, fails };

/// A binary z picks each remaining literal's side. The primal half finds a point of the first
/// polytope on those sides; the dual half finds a Farkas ray against the second on the same sides.
/// The relaxation is too weak to prune, so LPs first fix the binaries that have no choice and drop
/// the primal rows that others imply.
class FarkasModel {
public:
  FarkasModel(Oracle& oracle, std::span<const Condition> first, std::span<const Condition> second,
              std::span<const Condition> remaining) {
    const Conditions& table = oracle.table();
    std::vector<Condition> primal(first.begin(), first.end());
    for (const Condition literal : second) add_multiplier(table.inequality(literal));
    for (const Condition literal : remaining) {
      const Choice choice = choice_in(oracle, first, literal);
      const Interval bounds{choice == Choice::holds ? 1.0 : 0.0,
                            choice == Choice::fails ? 0.0 : 1.0};
      binaries_.push_back(add_column("z", bounds, 0, true));
      if (choice == Choice::open) {
        add_side(table.inequality(literal), binaries_.back(), true);
        add_side(table.inequality(!literal), binaries_.back(), false);
      } else {
        add_multiplier(
            table.inequality(primal.emplace_back(choice == Choice::holds ? literal : !literal)));
      }
    }
    for (std::size_t i = primal.size(); i-- > 0;) {
      primal[i] = !primal[i];
      const bool needed = oracle.satisfiable(primal);
      primal[i] = !primal[i];
      if (needed) {
        add_primal(table.inequality(primal[i]));
      } else {
        primal.erase(primal.begin() + static_cast<std::ptrdiff_t>(i));
      }
    }
    add_box();
    milp_.rows.push_back(unit_sum_);
  }

  /// Its objective is the Farkas gap.
  [[nodiscard]] const Milp& milp() const { return milp_; }
  [[nodiscard]] const std::vector<std::size_t>& binaries() const { return binaries_; }

private:
  static constexpr double unbounded = -std::numeric_limits<double>::infinity();

  static Choice choice_in(Oracle& oracle, std::span<const Condition> polytope, Condition literal) {
    std::vector<Condition> rows(polytope.begin(), polytope.end());
    rows.push_back(literal);
    if (!oracle.satisfiable(rows)) return Choice::fails;
    rows.back() = !literal;
    return oracle.satisfiable(rows) ? Choice::open : Choice::holds;
  }

  std::size_t add_column(const char* kind, Interval bounds, double gain, bool binary = false) {
    return milp_.add({kind + std::to_string(milp_.columns.size()), bounds, gain, binary});
  }

  Milp::Row& add_primal(const Inequality& literal) {
    Milp::Row row{{unbounded, literal.target()}};
    while (x_.size() < literal.first + literal.normal.size())
      x_.push_back(add_column("x", {-1, 1}, 0));
    for (std::size_t i = 0; i < literal.normal.size(); ++i)
      row.put(x_[literal.first + i], literal.sign * literal.normal[i]);
    return milp_.rows.emplace_back(std::move(row));
  }

  std::size_t add_multiplier(const Inequality& literal) {
    const std::size_t y = add_column("y", {0, 1}, -literal.bound);
    balance_.resize(std::max(balance_.size(), literal.first + literal.normal.size()),
                    {{unbounded, 0}});
    for (std::size_t i = 0; i < literal.normal.size(); ++i)
      balance_[literal.first + i].put(y, literal.sign * literal.normal[i]);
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

  /// The box takes up whatever the weighted rows leave in a column, s, at a cost of |s| to the gap.
  /// That is 2 max(s, 0) - s, which needs one more variable, and none if s has only one sign.
  void add_box() {
    for (Milp::Row& row : balance_) {
      const bool never_below =
          std::ranges::all_of(row.values, [](double value) { return value > 0; });
      const bool never_above =
          std::ranges::all_of(row.values, [](double value) { return value < 0; });
      for (std::size_t i = 0; i < row.values.size(); ++i)
        milp_.columns[static_cast<std::size_t>(row.columns[i])].gain +=
            (never_below ? -1 : 1) * row.values[i];
      if (never_below || never_above) continue;
      row.put(add_column("box", {0, 1}, -2), -1);
      milp_.rows.push_back(row);
    }
  }

  Milp milp_;
  std::vector<std::size_t> binaries_;
  std::vector<std::size_t> x_;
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
  const FarkasModel model(oracle, first, second, remaining);
  const Milp::Answer answer = model.milp().first_above(tolerance::farkas_gap, options);
  result.milp_seconds = watch.seconds();
  result.nodes = answer.nodes;
  if (answer.solution.empty()) {
    if (answer.finished) result.outcome = Outcome::none;
    return result;
  }
  for (const std::size_t z : model.binaries()) result.sides.push_back(answer.solution[z] > 0.5);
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

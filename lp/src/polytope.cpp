#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/lp/frame.hpp>
#include <dodona/lp/lemma.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/lp/oracle.hpp>
#include <dodona/lp/tolerances.hpp>

namespace dodona::lp {
namespace {

/// A polytope as conditions on the unit box.
struct Scaled {
  explicit Scaled(const Polytope& set) : frame(Frame::of(set)) {
    table.flatten(frame.inside(table, set), members);
  }
  [[nodiscard]] bool empty() const { return !Oracle(table).satisfiable(members); }

  Frame frame;
  Conditions table;
  std::vector<Condition> members;
};

bool has_empty_side(const Polytope& set) {
  return std::ranges::any_of(set.box, [](Interval side) { return side.low > side.high; });
}

/// How far along a coordinate the constraints' own numbers reach.
double scale_along(const Polytope& set, std::size_t coordinate) {
  const auto extent = [](Interval side) {
    const auto finite = [](double end) { return std::isfinite(end) ? std::abs(end) : 0; };
    return std::max(finite(side.low), finite(side.high));
  };
  double scale = extent(set.box[coordinate]);
  for (const auto& [normal, bound] : set.cuts) {
    const double weight = std::abs(normal(static_cast<Eigen::Index>(coordinate)));
    double reach = std::abs(bound);
    for (std::size_t i = 0; i < set.box.size(); ++i) {
      reach += std::abs(normal(static_cast<Eigen::Index>(i))) * extent(set.box[i]);
    }
    if (weight > 0) scale = std::max(scale, reach / weight);
  }
  return scale > 0 ? scale : 1;
}

/// Shrinks each side of which the set covers less than half, and says whether any shrank.
bool tighten(Polytope& set, const Scaled& scaled) {
  bool shrank = false;
  for (std::size_t i = 0; i < set.box.size(); ++i) {
    const auto axis = static_cast<Eigen::Index>(i);
    const auto involves = [&](const HalfSpace& cut) { return cut.normal(axis) != 0; };
    Interval& side = set.box[i];
    if (side.radius() == 0 || std::ranges::none_of(set.cuts, involves)) continue;
    const Form form = scaled.frame.form(Eigen::VectorXd::Unit(std::ssize(set.box), axis));
    // Dual bounds hold whatever the solver did, so no point is lost. The margin keeps the box from
    // deciding what the cuts should.
    const auto greatest = [&](const Form& of) {
      return upper_bound(scaled.table, scaled.members, of,
                         multipliers_for(scaled.table, scaled.members, of));
    };
    const double margin = 10 * tolerance::optimality * side.radius() + 2 * form.rounding;
    const Interval tight{std::max(side.low, -greatest(-form) - margin),
                         std::min(side.high, greatest(form) + margin)};
    if (tight.low > tight.high || tight.radius() > side.radius() / 2) continue;
    side = tight;
    shrank = true;
  }
  return shrank;
}

/// The number in `side` with the fewest decimals, if it has few; otherwise the middle.
double roundest_in(Interval side) {
  if (side.low <= 0 && 0 <= side.high) return 0;
  constexpr int most_digits = 9;
  const int decimals =
      most_digits - static_cast<int>(std::ceil(std::log10(std::abs(side.center()))));
  const double power = std::pow(10.0, std::abs(decimals));
  const double round = decimals > 0 ? std::round(side.center() * power) / power
                                    : std::round(side.center() / power) * power;
  return side.low <= round && round <= side.high ? round : side.center();
}

/// Makes a point of each side that tightening has left as wide as rounding, if the set stays whole.
void close_slivers(Polytope& set, const Polytope& given) {
  Polytope closed = set;
  bool any = false;
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    const Interval side = set.box[i];
    if (side.radius() == given.box[i].radius() ||
        side.radius() > tolerance::same_row * scale_along(given, i)) {
      continue;
    }
    closed.box[i].low = closed.box[i].high = roundest_in(side);
    any = true;
  }
  if (any && !closed.empty()) set = std::move(closed);
}

}  // namespace

Point Zonotope::locate(const Eigen::VectorXd& point) const {
  std::vector<Form> nearness;
  for (Eigen::Index i = 0; i < center.size(); ++i) {
    const double range = generators.row(i).lpNorm<1>();
    if (range == 0) continue;
    const Eigen::VectorXd row = generators.row(i) / range;
    const Form offset{{row.begin(), row.end()}, 0, (center(i) - point(i)) / range};
    nearness.insert(nearness.end(), {offset, -offset});
  }
  const auto nearest = nearness.empty() ? std::nullopt : maximize(Conditions{}, {}, nearness);
  Point factors = nearest ? nearest->point : Point{};
  factors.resize(static_cast<std::size_t>(generators.cols()));
  for (double& factor : factors) factor = std::clamp(factor, -1.0, 1.0);
  return factors;
}

Polytope Polytope::of(Zonotope zonotope) {
  Polytope set;
  for (Eigen::Index i = 0; i < zonotope.center.size(); ++i) {
    const double center = zonotope.center(i);
    double radius = zonotope.generators.row(i).lpNorm<1>();
    if (radius > 0) radius += tolerance::resolution * (radius + std::abs(center));
    set.box.push_back({center - radius, center + radius});
  }
  set.zonotope = std::move(zonotope);
  return set;
}

bool Polytope::contains(const Eigen::VectorXd& point, double slack) const {
  if (point.size() != std::ssize(box)) return false;
  Eigen::VectorXd extent(point.size());
  for (Eigen::Index i = 0; i < point.size(); ++i) {
    const auto [low, high] = box[static_cast<std::size_t>(i)];
    extent(i) = std::max(std::abs(low), std::abs(high));
    if (!(low - slack * extent(i) <= point(i) && point(i) <= high + slack * extent(i)))
      return false;
  }
  if (zonotope) {
    const Eigen::VectorXd miss = Frame::of(*this).unscale(zonotope->locate(point)) - point;
    if (!(miss.array().abs() <= slack * extent.array()).all()) return false;
  }
  return std::ranges::all_of(cuts, [&](const HalfSpace& cut) {
    return cut.normal.dot(point) <= cut.bound + slack * cut.normal.cwiseAbs().dot(extent);
  });
}

bool Polytope::empty() const {
  return has_empty_side(*this) || Scaled(*this).empty();
}

std::optional<double> Polytope::support(const Eigen::VectorXd& direction) const {
  if (empty()) return std::nullopt;
  const Scaled scaled(*this);
  const auto best =
      maximize(scaled.table, scaled.members, std::array{scaled.frame.form(direction)});
  return best ? std::optional(best->value) : std::nullopt;
}

std::optional<Eigen::VectorXd> Polytope::center() const {
  if (empty()) return std::nullopt;
  const Scaled scaled(*this);
  const auto middle = lp::center(scaled.table, scaled.members);
  return middle ? std::optional(scaled.frame.unscale(middle->point)) : std::nullopt;
}

std::optional<Polytope> enclose(Polytope set) {
  constexpr double far = 1e6;
  constexpr int passes = 5;  // Each narrows a side by up to a million.
  if (has_empty_side(set)) return std::nullopt;
  const Polytope given = set;
  std::vector<double> limits(set.dimension());
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    if (std::isfinite(set.box[i].radius())) continue;
    limits[i] = far * scale_along(given, i);
    set.box[i] = {std::max(set.box[i].low, -limits[i]), std::min(set.box[i].high, limits[i])};
  }
  for (int pass = 0; pass < passes && !set.cuts.empty(); ++pass) {
    const Scaled scaled(set);
    if (scaled.empty()) return std::nullopt;
    if (scaled.members.empty() || !tighten(set, scaled)) break;
  }
  close_slivers(set, given);
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    const double reach = std::max(-set.box[i].low, set.box[i].high);
    if (limits[i] > 0 && reach > limits[i] / 100) throw Unbounded(i);
  }
  return set;
}

}  // namespace dodona::lp

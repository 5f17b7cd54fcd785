#include <algorithm>
#include <cmath>
#include <queue>

#include <fmt/format.h>

#include <dodona/text/scan.hpp>

#include "../dense/search.hpp"
#include "cell.hpp"
#include "kinked.hpp"

namespace dodona::reach {
namespace detail {
namespace {

/// The point of `side` that is nearest to `value`, in few enough digits for a user to type.
lp::Interval point_near(double value, lp::Interval side) {
  const double plain = text::parse_number(fmt::format("{:.12g}", value)).value_or(value);
  const double inside = std::clamp(plain, side.low, side.high);
  return {inside, inside};
}

Sides point_at(Sides cell) {
  for (lp::Interval& side : cell) side = point_near(side.center(), side);
  return cell;
}

/// Branch and bound over the ranges. The cell with the highest bound is halved next, and its middle
/// is tried for a violation.
class RangeSearch {
public:
  RangeSearch(const Family& family, Effort& effort)
      : family_(family), whole_(family.whole()), effort_(effort), worst_point_(point_at(whole_)) {}

  /// Throws Stopped when the effort is spent.
  void run() {
    examine_cell(family_, worst_point_, effort_, worst_);
    if (whole_.empty()) {
      proof_.nodes.push_back({.cell = worst_.proof});
      proved_ = worst_.holds();
      return;
    }
    closeness_ = worst_.closeness;
    try_corners();
    if (!worst_.violated()) divide();
    if (worst_.violated()) climb();
  }

  [[nodiscard]] Claim claim(const std::string& stopped_by) {
    Claim found{family_.scope(), family_.values_in(worst_point_)};
    const bool violated = worst_.violated();
    found.status = violated  ? Claim::Status::violated
                   : proved_ ? Claim::Status::holds
                             : Claim::Status::unknown;
    found.depth = {worst_.depth.low, whole_.empty()                            ? worst_.depth.high
                                     : violated || (!proved_ && open_.empty()) ? HUGE_VAL
                                     : proved_                                 ? highest_
                                                                               : open_.top().high};
    found.step = worst_.moment;
    if (found.status == Claim::Status::holds)
      found.proof = std::make_shared<const ClaimProof>(std::move(proof_));
    if (found.status != Claim::Status::unknown) return found;
    const std::string& own = whole_.empty() ? worst_.cause : cause_;
    const bool explains = stopped_by.empty() || (!own.empty() && std::isinf(found.depth.high));
    found.cause = explains ? own : stopped_by;
    return found;
  }

private:
  struct Open {
    double high;
    std::size_t halvings;
    std::size_t node;
    Sides cell;
    Closeness closeness;
    std::string cause;

    /// Among cells with no bound, the widest is the most urgent.
    friend bool operator<(const Open& a, const Open& b) {
      return std::tie(a.high, b.halvings, b.node) < std::tie(b.high, a.halvings, a.node);
    }
  };

  [[nodiscard]] CellFinding look_at(const Sides& cell, Closeness closeness) const {
    CellFinding finding{.closeness = closeness};
    examine_cell(family_, cell, effort_, finding);
    return finding;
  }

  /// Keeps it if it is the worst so far.
  bool try_point(const Sides& point) {
    CellFinding finding = look_at(point, closeness_);
    closeness_.parts = finding.closeness.parts;
    if (finding.depth.low <= worst_.depth.low) return false;
    worst_ = std::move(finding);
    worst_point_ = point;
    return true;
  }

  void try_corners() {
    for (std::size_t corner = 0; corner >> whole_.size() == 0; ++corner) {
      Sides point = whole_;
      for (std::size_t i = 0; i < point.size(); ++i)
        point[i].low = point[i].high = (corner >> i & 1U) != 0 ? whole_[i].high : whole_[i].low;
      try_point(point);
    }
  }

  /// How much each whole range adds to the bound, by a narrow cell along it.
  [[nodiscard]] std::vector<double> influences() const {
    constexpr double narrow = 1e-3;
    constexpr double least_share = 0.03;  // A range may matter elsewhere, if not in the middle.
    const Sides middle = point_at(whole_);
    const auto bound_along = [&](std::size_t i, double share) {
      Sides cell = middle;
      cell[i].high += share * whole_[i].radius();
      return look_at(cell, closeness_).depth.high;
    };
    std::vector<double> found;
    for (std::size_t i = 0; i < whole_.size(); ++i) {
      const double rise = bound_along(i, narrow) - bound_along(i, narrow / 2);
      found.push_back(std::isfinite(rise) ? std::abs(rise) : 0);
    }
    const double most = std::ranges::max(found);
    for (double& one : found) one = most > 0 ? std::max(one / most, least_share) : 1;
    return found;
  }

  void add_cell(const Sides& cell, std::size_t halvings, Closeness closeness, double at_most) {
    closeness.parts = closeness_.parts;
    CellFinding finding = look_at(cell, closeness);
    const std::size_t node = proof_.nodes.size();
    proof_.nodes.emplace_back();
    if (finding.holds()) {
      highest_ = std::max(highest_, finding.depth.high);
      proof_.nodes.back().cell = std::move(finding.proof);
    } else {
      open_.push({std::min(finding.depth.high, at_most), halvings, node, cell, finding.closeness,
                  finding.cause});
    }
  }

  void divide() {
    constexpr std::size_t most_halvings_a_range = 20;
    constexpr std::size_t most_without_a_bound = 4096;
    add_cell(whole_, 0, closeness_, HUGE_VAL);
    const std::vector<double> weights = open_.empty() ? std::vector<double>{} : influences();
    for (std::size_t endless = 0; !open_.empty();) {
      const Open widest = open_.top();
      cause_ = widest.cause;
      if (widest.halvings > 0) try_point(point_at(widest.cell));
      if (std::isinf(widest.high)) ++endless;
      if (worst_.violated() || widest.halvings >= most_halvings_a_range * whole_.size() ||
          endless > most_without_a_bound)
        return;
      std::vector<double> spreads = weights;
      for (std::size_t i = 0; i < spreads.size(); ++i)
        spreads[i] *= widest.cell[i].radius() / whole_[i].radius();
      const auto side =
          static_cast<std::size_t>(std::ranges::max_element(spreads) - spreads.begin());
      proof_.nodes[widest.node] = {side, proof_.nodes.size()};
      // Its halves are below it, so it stays on top, and keeps the bound true, until both are in.
      for (const Sides& half : halves_of(widest.cell, side))
        add_cell(half, widest.halvings + 1, widest.closeness, widest.high);
      open_.pop();
    }
    proved_ = true;
  }

  /// From a violation towards a worse one, by ever shorter moves along each range.
  void climb() {
    constexpr int lengths = 6;
    for (int halvings = 1; halvings <= lengths; ++halvings) {
      for (std::size_t i = 0; i < whole_.size(); ++i) {
        for (const double direction : {1.0, -1.0}) {
          Sides point = worst_point_;
          const double moved = point[i].low + std::ldexp(direction * whole_[i].radius(), -halvings);
          point[i] = point_near(moved, whole_[i]);
          if (point[i].low != worst_point_[i].low && try_point(point)) break;
        }
      }
    }
  }

  const Family& family_;
  Sides whole_;
  Effort& effort_;
  Closeness closeness_;  ///< What the middle has needed.
  Sides worst_point_;
  CellFinding worst_;
  std::priority_queue<Open> open_;
  ClaimProof proof_;
  double highest_ = -HUGE_VAL;  ///< Among the cells that are proved.
  bool proved_ = false;
  std::string cause_;
};

}  // namespace
}  // namespace detail

Claim examine(const Model& model, Scope scope, const ClaimLimits& limits) {
  model.validate();
  if (const auto obstacle = obstacle_to(model, scope)) throw InputError(*obstacle);
  if (model.hybrid()) return detail::examine_hybrid(model, limits);
  if (model.has_kinks()) return detail::examine_kinked(model, limits);
  const detail::Family family(model, scope);
  detail::Effort effort(limits);
  detail::RangeSearch search(family, effort);
  try {
    search.run();
    return search.claim("");
  } catch (const Stopped&) {
    return search.claim(limits.stop.stop_requested() ? "the work was stopped"
                                                     : "the work that it may take has run out");
  }
}

}  // namespace dodona::reach

// The checker of claims. It chooses nothing and searches for nothing: it takes the cells, the
// strides and the weights from the proof, and the rows from the second derivation.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>

#include "../beyond/disturbance.hpp"
#include "../beyond/family.hpp"

namespace dodona::reach {
namespace detail {
namespace {

/// What is wrong with a proof.
class Flaw : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

void require(bool shown, const char* flaw) {
  if (!shown) throw Flaw(flaw);
}

void require_below_zero(const Majorant& bound, double from, double to, int halvings_left) {
  if (bound.over(from, to) < 0) return;
  const double middle = from / 2 + to / 2;
  if (halvings_left == 0 || from == to || !(bound.over(middle, middle) < 0))
    throw Flaw(fmt::format("its bound reaches the unsafe set at step {:.6g}", middle));
  require_below_zero(bound, from, middle, halvings_left - 1);
  require_below_zero(bound, middle, to, halvings_left - 1);
}

void check_piece(const Trace& trace, const Disturbance& disturbance, const Course::Piece& piece,
                 std::vector<Separation> separations, double end) {
  constexpr int most_halvings = 48;
  const double last = std::min(piece.to, end);
  if (piece.margins.size() == 1) separations = {{last, {1}}, {HUGE_VAL, {1}}};
  double from = piece.from;
  bool reached_last = false;
  bool endless = false;
  for (const auto& [until, weights] : separations) {
    require(weights.size() == piece.margins.size() &&
                std::ranges::all_of(weights, [](double one) { return one >= 0 && one <= 1; }),
            "its weights do not fit their piece");
    if (std::isinf(until) && piece.to <= end) continue;
    const Majorant bound(trace, piece.margins, weights, disturbance.on(piece.margins, weights));
    if (std::isinf(until)) {
      require(bound.after(end).first < 0, "its bound for all later time reaches the unsafe set");
      endless = true;
      continue;
    }
    require(from <= until && until <= last, "its weights are out of order");
    trace.each_span(from, until, [&](double first, double second) {
      require_below_zero(bound, first, second, most_halvings);
      return true;
    });
    from = trace.dense() ? until : std::floor(until) + 1;
    reached_last = until == last;
  }
  require(reached_last && (endless || piece.to <= end), "its weights leave some time out");
}

void check_cell(const Family& family, const Sides& cell, const CellProof& proof, Effort& effort) {
  constexpr int most_levels = 64;
  require(proof.parts <= limit::phases, "it cuts a step into too many parts");
  Workbench bench(family.over(cell, proof.parts), family.scope(), Derivation::second_opinion,
                  effort);
  const Course& course = bench.course;
  if (course.pieces.empty()) return;
  require(proof.end >= course.last_moment() && proof.separations.size() == course.pieces.size(),
          "it leaves some time or some piece out");

  std::optional<Trace> dense;
  if (course.dt && (course.scope.dense || !course.is_certain())) {
    require(std::ranges::all_of(proof.strides,
                                [](Strides one) { return std::abs(one.level) < most_levels; }),
            "a stride is of no possible length");
    dense.emplace(bench, true).follow(proof.strides);
    require(dense->knots().back() >= proof.end, "its strides end too early");
  }
  std::optional<Trace> sampled;
  if (!course.scope.dense) {
    sampled.emplace(bench, false);
    while (sampled->knots().back() < proof.end) sampled->advance(0);
  }
  const Trace& trace = sampled ? *sampled : dense.value();
  const Disturbance disturbance(dense ? *dense : trace, proof.end);
  for (std::size_t i = 0; i < course.pieces.size(); ++i)
    check_piece(trace, disturbance, course.pieces[i], proof.separations[i], proof.end);
}

/// Each cell is the union of its halves, so the leaves leave nothing out.
void check_tree(const Family& family, const ClaimProof& proof, Effort& effort) {
  std::vector<std::pair<std::size_t, Sides>> waiting{{0, family.whole()}};
  for (std::size_t visited = 0; !waiting.empty(); ++visited) {
    const auto [at, cell] = std::move(waiting.back());
    waiting.pop_back();
    require(at < proof.nodes.size() && visited < proof.nodes.size(), "its cells are no tree");
    const ClaimProof::Node& node = proof.nodes[at];
    if (!node.split) {
      check_cell(family, cell, node.cell, effort);
      continue;
    }
    require(*node.split < cell.size(), "it halves a range that the model lacks");
    for (std::size_t next = node.lower; Sides & half : halves_of(cell, *node.split))
      waiting.emplace_back(next++, std::move(half));
  }
}

}  // namespace
}  // namespace detail

std::optional<std::string> fault_in(const Claim& claim, const Model& model,
                                    const std::stop_token& stop) {
  if (auto obstacle = obstacle_to(model, claim.scope)) return obstacle;
  if (!claim.proof) return "it has no proof";
  const auto same_range = [](const Parameter& a, const Parameter& b) {
    return a.name == b.name && a.range && b.range && a.range->low == b.range->low &&
           a.range->high == b.range->high;
  };
  if (!std::ranges::equal(claim.ranges, model.ranges(), same_range))
    return "its ranges are not the model's";
  try {
    detail::Effort effort({stop, std::numeric_limits<std::uint64_t>::max()});
    detail::check_tree(detail::Family(model, claim.scope), *claim.proof, effort);
    return std::nullopt;
  } catch (const Stopped&) {
    return "the check was stopped";
  } catch (const std::runtime_error& flaw) {
    return flaw.what();
  }
}

}  // namespace dodona::reach

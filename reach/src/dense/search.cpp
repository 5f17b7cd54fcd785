#include "search.hpp"

#include <algorithm>
#include <queue>

#include "choices.hpp"
#include "falsifier.hpp"

namespace dodona::reach {
namespace detail {
namespace {

constexpr std::size_t most_splits = 40;  ///< Of one cell.
constexpr std::size_t splits_a_level = 6;
constexpr std::size_t first_corners = 16;
/// Finer steps are kept if they close this share of the gap between the two bounds.
constexpr double worthwhile_share = 0.2;

class HybridSearch {
public:
  HybridSearch(const Model& model, Effort& effort)
      : automaton_(model), effort_(effort), falsifier_(automaton_, effort) {}

  /// Throws Stopped or OutOfReach.
  void run() {
    proof_.nodes.emplace_back();
    if (switches_freely() && holds_however_it_switches()) return;
    look_at({automaton_.whole()});
    if (!open_.empty()) falsifier_.try_cell(automaton_.whole(), first_corners);
    if (!open_.empty() && open_.top().tracing.crowded && !falsifier_.best().unsafe &&
        !switches_freely() && holds_however_it_switches())
      return;
    while (!open_.empty() && !falsifier_.best().unsafe && falsifier_.zeno().empty()) {
      if (!refine()) return;
    }
    proved_ = open_.empty();
  }

  [[nodiscard]] Claim claim(const std::string& stopped_by) {
    const Falsifier::Run& best = falsifier_.best();
    Claim found{.scope = {.dense = true}, .timed = true};
    found.status = best.unsafe ? Claim::Status::violated
                   : proved_   ? Claim::Status::holds
                               : Claim::Status::unknown;
    found.depth = {best.depth, proved_ ? highest_ : HUGE_VAL};
    found.step = best.execution.time / automaton_.model.dt.value_or(1);
    if (best.unsafe) found.execution = best.execution;
    if (found.status == Claim::Status::holds) {
      found.proof = std::make_shared<const ClaimProof>(std::move(proof_));
      if (latest_ < automaton_.end) found.blocks_by = latest_;
    }
    if (found.status != Claim::Status::unknown) return found;
    found.cause = !falsifier_.zeno().empty() ? falsifier_.zeno()
                  : open_.empty()            ? ""
                                             : open_.top().tracing.trouble;
    found.cause += found.cause.empty() || stopped_by.empty() ? stopped_by : ", and " + stopped_by;
    if (!open_.empty()) found.depth.high = open_.top().bound;
    return found;
  }

private:
  struct Open {
    Sides cell;
    std::size_t node = 0;
    std::size_t level = 0;
    std::size_t halvings = 0;
    double bound = HUGE_VAL;  ///< From it, or from a cell around it.
    Tracing tracing{};

    friend bool operator<(const Open& a, const Open& b) {
      return std::tie(a.bound, b.halvings, b.node) < std::tie(b.bound, a.halvings, a.node);
    }
  };

  /// Whether two modes can follow each other at any moment, so that no window would ever close.
  [[nodiscard]] bool switches_freely() const {
    const std::vector<Transition>& all = automaton_.model.transitions;
    return std::ranges::any_of(all, [&](const Transition& there) {
      return there.guard.is_true() && std::ranges::any_of(all, [&](const Transition& back) {
               return back.guard.is_true() && back.from == there.to && back.to == there.from;
             });
    });
  }

  bool holds_however_it_switches() {
    constexpr std::size_t finest = 7;  // It keeps a matrix for each step.
    double last = HUGE_VAL;
    for (std::size_t level = 0; level <= finest; ++level) {
      const Tracing tracing = trace_any_switching(automaton_, level, effort_);
      if (tracing.holds()) {
        proof_.nodes = {{.cell = {.level = level, .any_switching = true}}};
        count_in(tracing);
        return proved_ = true;
      }
      if (!tracing.whole || tracing.depth > (1 - worthwhile_share) * last) break;
      last = tracing.depth;
    }
    return false;
  }

  Open traced(Open open) {
    open.tracing = trace_cell(automaton_, open.cell, open.level, effort_);
    if (open.tracing.whole) open.bound = std::min(open.bound, open.tracing.depth);
    return open;
  }

  void count_in(const Tracing& proved) {
    highest_ = std::max(highest_, proved.depth);
    latest_ = std::max(latest_, proved.latest);
  }

  void keep(Open open) {
    proof_.nodes[open.node].cell.level = open.level;
    open.tracing.holds() ? count_in(open.tracing) : open_.push(std::move(open));
  }

  void look_at(Open open) { keep(traced(std::move(open))); }

  /// The highest cell stays among the open ones, and keeps the bound true, until its parts are
  /// known. False if it cannot be looked at more closely.
  bool refine() {
    const Open highest = open_.top();
    const bool divides = !highest.cell.empty() && highest.halvings < most_splits;
    // Two tracings that have both ended early say nothing of what finer steps gain.
    const bool is_due = highest.halvings >= splits_a_level * (highest.level + 1);
    if (highest.level < choice::finest_level &&
        (highest.tracing.whole || is_due || highest.halvings == 0 || !divides)) {
      Open finer = highest;
      ++finer.level;
      finer = traced(std::move(finer));
      const double floor =
          std::isfinite(falsifier_.best().depth) ? std::min(falsifier_.best().depth, 0.0) : 0;
      const bool comparable = finer.tracing.whole && highest.tracing.whole;
      const bool gains = comparable ? highest.tracing.depth - finer.tracing.depth >
                                          worthwhile_share * (highest.tracing.depth - floor)
                                    : finer.tracing.whole || is_due;
      if (!divides || gains || finer.tracing.holds()) {
        open_.pop();
        keep(std::move(finer));
        return true;
      }
    }
    if (!divides) return false;
    falsifier_.try_cell(highest.cell, 1);
    const std::size_t side = side_to_halve(highest);
    const std::size_t lower = proof_.nodes.size();
    std::vector<Open> parts;
    for (Sides& half : halves_of(highest.cell, side))
      parts.push_back(traced({std::move(half), lower + parts.size(), highest.level,
                              highest.halvings + 1, highest.bound}));
    proof_.nodes[highest.node] = {side, lower};
    proof_.nodes.resize(lower + 2);
    open_.pop();
    for (Open& part : parts) keep(std::move(part));
    return true;
  }

  static std::size_t side_to_halve(const Open& open) {
    constexpr double least_share = 0.02;  // So that no side is passed over for ever.
    const Eigen::VectorXd& influence = open.tracing.influence;
    Eigen::VectorXd scores = influence / std::max(influence.sum(), 1.0);
    for (Eigen::Index i = 0; const lp::Interval side : open.cell)
      scores(i++) += least_share * side.radius();
    Eigen::Index best = 0;
    scores.maxCoeff(&best);
    return static_cast<std::size_t>(best);
  }

  TimedAutomaton automaton_;
  Effort& effort_;
  Falsifier falsifier_;
  std::priority_queue<Open> open_;
  ClaimProof proof_;
  double highest_ = -HUGE_VAL;  ///< Among the cells that are proved.
  double latest_ = 0;           ///< The same.
  bool proved_ = false;
};

}  // namespace

Claim examine_hybrid(const Model& model, const ClaimLimits& limits) {
  Effort effort(limits);
  std::optional<HybridSearch> search;
  try {
    search.emplace(model, effort).run();
    return search->claim("");
  } catch (const Stopped&) {
    return search->claim(limits.stop.stop_requested() ? "the work was stopped"
                                                      : "the work that it may take has run out");
  } catch (const OutOfReach& error) {
    return {.scope = {.dense = true}, .cause = error.what(), .timed = true};
  }
}

}  // namespace detail

std::vector<std::vector<lp::Interval>> bands_by_mode(const Model& model, const Claim& claim,
                                                     const Expression& quantity, std::size_t parts,
                                                     const std::stop_token& stop) {
  constexpr std::uint64_t a_moment = 5'000'000'000;
  std::vector bands(model.modes.size(), std::vector<lp::Interval>(parts, {HUGE_VAL, -HUGE_VAL}));
  try {
    detail::TimedAutomaton automaton(model, quantity);
    detail::Effort effort({stop, a_moment});
    const double spread =
        Eigen::RowVectorXd(automaton.place(ModeId{}).rows.row(detail::TimedAutomaton::watched_row) *
                           automaton.swing)
            .lpNorm<1>();
    const auto part_at = [&](double time) {
      return static_cast<std::size_t>(std::clamp(time / automaton.end, 0.0, 1.0) *
                                      static_cast<double>(parts));
    };
    const auto watch = [&](ModeId mode, lp::Interval during, lp::Interval range) {
      for (std::size_t part = part_at(during.low); part <= part_at(during.high) && part < parts;
           ++part) {
        lp::Interval& side = bands[mode][part];
        side = {std::min(side.low, range.low - spread), std::max(side.high, range.high + spread)};
      }
    };
    if (automaton.end == 0) return {};
    const detail::ClaimProof coarse{{{.cell = {.level = 1}}}};
    for (const auto& [cell, proof] :
         (claim.proof ? *claim.proof : coarse).leaves(automaton.whole())) {
      const std::size_t level = std::min(proof->level, detail::choice::finest_level);
      if (!(proof->any_switching ? detail::trace_any_switching(automaton, level, effort, watch)
                                 : detail::trace_cell(automaton, cell, level, effort, watch))
               .whole)
        return {};
    }
    return bands;
  } catch (const Stopped&) {
    return {};
  } catch (const std::runtime_error&) {
    return {};  // The model is out of reach, or a saved proof does not fit it.
  }
}

}  // namespace dodona::reach

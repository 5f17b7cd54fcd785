#include "tracer.hpp"

#include <algorithm>
#include <deque>
#include <limits>

#include <fmt/format.h>

#include "../numbers/error_model.hpp"
#include "choices.hpp"
#include "sweep.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Exit = TimedAutomaton::Exit;
using Hazard = TimedAutomaton::Hazard;

/// Enough to bound a short run, and else to compare.
constexpr std::size_t visits_after_failure = 32;
constexpr std::size_t most_idle_jumps = 48;  ///< In a row, during which no time need pass.
constexpr double idle_share = 1e-6;          ///< Of the whole time.
constexpr double operations_a_step = 4'000;

/// Some executions, as they enter a mode.
struct Visit {
  ModeId mode;
  MatrixXd set;
  std::vector<Slab> faces{};     ///< All of them lie on these.
  std::vector<ModeId> passed{};  ///< Their futures in these modes are bounded already.
  bool first = false;
  std::size_t idle_jumps = 0;
  double since = 0;  ///< When the idle jumps began.

  [[nodiscard]] bool lies_on(const Eigen::RowVectorXd& row, double value) const {
    return std::ranges::any_of(
        faces, [&](const Slab& face) { return face.row == row && face.side.low == value; });
  }
};

/// The ranges of the rows that a mode watches.
struct Ranges {
  VectorXd low;
  VectorXd high;

  [[nodiscard]] lp::Interval of(Index row) const { return {low(row), high(row)}; }
  [[nodiscard]] double depth(const Region& region) const {
    double least = region.empty ? -HUGE_VAL : HUGE_VAL;
    for (const Slab& slab : region.slabs) least = std::min(least, slab.depth(of(slab.place)));
    return least;
  }
  [[nodiscard]] bool lie_in(const Region& region) const {
    return std::ranges::all_of(region.slabs, [&](const Slab& slab) {
      return slab.side.low + slab.spread < low(slab.place) &&
             high(slab.place) + slab.spread < slab.side.high;
    });
  }
};

class Tracer {
public:
  Tracer(TimedAutomaton& automaton, std::size_t level, Effort& effort, const Watcher& watcher)
      : automaton_(automaton),
        level_(level),
        effort_(effort),
        watcher_(watcher),
        kept_(automaton.initial.cols() - 1) {
    tracing_.influence.setZero(kept_);
  }

  Tracing run(const MatrixXd& initial) {
    for (const Start& start : automaton_.model.all_starts()) {
      for (const Region& region : automaton_.start_regions(start)) {
        Visit visit{.mode = start.mode, .set = initial, .first = true};
        if (cut(visit.set, region)) waiting_.push_back(std::move(visit));
      }
    }
    for (std::size_t visits = 0, late = 0; !waiting_.empty() && tracing_.whole; ++visits) {
      const Visit visit = std::move(waiting_.front());
      waiting_.pop_front();
      place_ = &automaton_.place(visit.mode);
      if (tracing_.depth >= 0 && !watcher_ && ++late > visits_after_failure) tracing_.whole = false;
      if (visits + waiting_.size() > choice::most_visits || visit.idle_jumps > most_idle_jumps) {
        tracing_.crowded = true;
        give_up(visit, visit.set,
                visit.idle_jumps > most_idle_jumps
                    ? "the jumps may come ever faster, as in Zeno or sliding behaviour,"
                    : "the ways to jump are too many");
      }
      if (!tracing_.whole) break;
      enter(visit);
      if (can_flow(visit)) flow(visit);
    }
    return std::move(tracing_);
  }

private:
  [[nodiscard]] std::string whereabouts(const Visit& visit, const MatrixXd& set) const {
    return fmt::format("in the mode {}, near t = {:.4g}", automaton_.model.modes[visit.mode].name,
                       set(automaton_.time(), 0));
  }

  void give_up(const Visit& visit, const MatrixXd& set, std::string_view why) {
    tracing_.whole = false;
    if (tracing_.trouble.empty() || tracing_.crowded)
      tracing_.trouble = fmt::format("{} {}", why, whereabouts(visit, set));
  }

  void note_influence(const MatrixXd& set, const Slab& slab) {
    const VectorXd sizes =
        Eigen::RowVectorXd(slab.row * set).cwiseAbs().segment(1, kept_).transpose();
    if (sizes.sum() > 0) tracing_.influence += sizes / sizes.sum();
  }

  /// `enclose` gives a zonotope, for where the ranges do not settle it. `along` is as for cut().
  template <class Enclose>
  void check_hazards(const Visit& visit, const Ranges& ranges, Hazard::Where where,
                     const Enclose& enclose, std::optional<Index> along = {}) {
    const lp::Interval during = ranges.of(TimedAutomaton::time_row);
    tracing_.latest = std::max(tracing_.latest, during.high);
    if (watcher_) watcher_(visit.mode, during, ranges.of(TimedAutomaton::watched_row));
    for (const Hazard& hazard : place_->hazards) {
      const Region& region = hazard.*where;
      if (hazard.when.depth(during) < 0) continue;
      double depth = std::min(ranges.depth(hazard.margins), std::numeric_limits<double>::max());
      if (depth <= tracing_.depth) continue;
      if (depth >= 0 && tracing_.depth < 0) {
        MatrixXd set = ranges.depth(region) < 0 ? MatrixXd() : enclose();
        if (set.size() > 0 && cut(set, region, along)) {
          tracing_.trouble = "the bounds reach the unsafe set " + whereabouts(visit, set);
          for (const Slab& slab : hazard.margins.slabs) note_influence(enclose(), slab);
        } else {
          depth = -std::numeric_limits<double>::min();
        }
      }
      tracing_.depth = std::max(tracing_.depth, depth);
    }
  }

  [[nodiscard]] VectorXd rounding_of(const MatrixXd& set) const {
    const VectorXd sizes = set.cwiseAbs().rowwise().sum();
    VectorXd rounding =
        error_model::hull *
        (sizes + place_->longest_step * VectorXd(place_->generator.cwiseAbs() * sizes));
    rounding.tail(1).setZero();
    return rounding;
  }

  /// The states at the instant of entry, and the jumps that take no time.
  void enter(const Visit& visit) {
    const Moment now(*place_, visit.set);
    const VectorXd radius = now.radius + place_->rows.cwiseAbs() * rounding_of(visit.set);
    const Ranges ranges{now.center - radius, now.center + radius};
    check_hazards(visit, ranges, visit.first ? &Hazard::anywhere : &Hazard::on_entry,
                  [&] { return visit.set; });
    for (const Exit& exit : place_->exits) {
      if (ranges.depth(exit.enabled) < 0) continue;
      Visit next = visit;
      const Region& region = visit.first ? exit.enabled : exit.on_entry;
      if (cut(next.set, region)) jump(std::move(next), exit, region);
    }
  }

  /// `visit` has the states before the jump, which lie in `region`.
  void jump(Visit visit, const Exit& exit, const Region& region) {
    std::ranges::copy_if(region.slabs, std::back_inserter(visit.faces), [&](const Slab& slab) {
      return slab.is_face() && !visit.lies_on(slab.row, slab.side.low);
    });
    visit.passed.push_back(visit.mode);
    if (exit.reset.size() > 0) {
      MatrixXd after = exit.reset * visit.set;
      MatrixXd pushed = exit.reset * automaton_.swing - automaton_.swing;
      if (!pushed.isZero(0))
        after = (MatrixXd(after.rows(), after.cols() + pushed.cols()) << after, pushed).finished();
      if (after.cols() != visit.set.cols() || after != visit.set) visit.passed.clear();
      std::erase_if(visit.faces,
                    [&](const Slab& face) { return face.row * exit.reset != face.row; });
      visit.set = std::move(after);
    }
    const double earliest = range_on(visit.set, place_->rows.row(TimedAutomaton::time_row)).low;
    if (std::ranges::count(visit.passed, exit.to) > 0 ||
        earliest > automaton_.end * (1 + error_model::hull))
      return;
    const bool idle = earliest < visit.since + idle_share * automaton_.end;
    visit.idle_jumps = idle ? visit.idle_jumps + 1 : 0;
    if (!idle) visit.since = earliest;
    visit.mode = exit.to;
    visit.first = false;
    waiting_.push_back(std::move(visit));
  }

  /// False if all lie on a face, and are leaving through it.
  [[nodiscard]] bool can_flow(const Visit& visit) const {
    const auto is_left = [&](const Slab& bound) {
      const Eigen::RowVectorXd speed = bound.row * place_->generator;
      const double give = Eigen::RowVectorXd(speed * automaton_.swing).lpNorm<1>() +
                          speed.cwiseAbs().dot(rounding_of(visit.set));
      const lp::Interval range = range_on(visit.set, speed);
      return (range.low > give && visit.lies_on(bound.row, bound.side.high)) ||
             (range.high < -give && visit.lies_on(bound.row, bound.side.low));
    };
    return place_->flows && std::ranges::none_of(place_->flow.slabs, is_left);
  }

  [[nodiscard]] Ranges ranges_over(const Moment& from, const Moment& to,
                                   const TimedAutomaton::Stride& stride,
                                   const Response& response) const {
    const VectorXd pad = place_->rows.cwiseAbs() * bulge(from, stride) + response.radius() +
                         error_model::hull * (to.center.cwiseAbs() + to.radius);
    return {(from.center - from.radius).cwiseMin(to.center - to.radius) - pad,
            (from.center + from.radius).cwiseMax(to.center + to.radius) + pad};
  }

  Moment after(const Moment& from, const TimedAutomaton::Stride& stride) {
    effort_.spend(operations_a_step +
                  static_cast<double>(from.set.size() * (from.set.rows() + place_->rows.rows())));
    return {*place_, stride.matrix * from.set};
  }

  /// Takes all that meet the exit between some moments through it, as one set.
  void leave(const Visit& visit, const Exit& exit, std::vector<Moment> window,
             const Response& response) {
    std::size_t level = level_;
    while (window.size() <= choice::steps_a_window && level < level_ + choice::finest_narrowing) {
      const TimedAutomaton::Stride& stride = automaton_.stride(visit.mode, ++level);
      std::vector<Moment> finer;
      std::size_t end = 0;
      for (std::size_t i = 0; i + 1 < window.size(); ++i) {
        const Moment middle = after(window[i], stride);
        for (const auto& [from, to] : {std::tie(std::as_const(window[i]), middle),
                                       std::tie(middle, std::as_const(window[i + 1]))}) {
          const bool meets = ranges_over(from, to, stride, response).depth(exit.after_flow) >= 0;
          if (finer.empty() && meets) finer.push_back(from);
          if (!finer.empty()) finer.push_back(to);
          if (meets) end = finer.size();
        }
      }
      if (end == 0) return;
      finer.erase(finer.begin() + static_cast<std::ptrdiff_t>(end), finer.end());
      window = std::move(finer);
    }
    Visit next{.mode = visit.mode,
               .set = swept(window, automaton_.stride(visit.mode, level), response, kept_),
               .idle_jumps = visit.idle_jumps,
               .since = visit.since};
    for (const Slab& slab : exit.after_flow.slabs) {
      if (slab.is_face()) note_influence(next.set, slab);
    }
    if (cut(next.set, exit.after_flow, kept_)) jump(std::move(next), exit, exit.after_flow);
  }

  /// One exit, while a visit flows.
  struct Door {
    const Exit* exit;
    bool behind;  ///< All have entered through its face, and still bend away from it.
    std::vector<Moment> window{};
  };

  void pass(const Visit& visit, Door& door, const Moment& from, const Moment& to,
            const Ranges& ranges, const Response& response) {
    if (const auto& face = door.exit->face_and_bend; face && door.behind)
      door.behind =
          face->second.depth(ranges.of(face->second.place)) < 0 && !face->second.row.isZero(0);
    const bool meets = !door.behind && ranges.depth(door.exit->after_flow) >= 0;
    if (meets && door.window.empty()) door.window.push_back(from);
    if (meets) door.window.push_back(to);
    const double longest = automaton_.end / choice::windows_a_run / place_->longest_step;
    if (!door.window.empty() && (!meets || static_cast<double>(door.window.size()) > longest))
      leave(visit, *door.exit, std::exchange(door.window, {}), response);
  }

  [[nodiscard]] bool has_ended(const Moment& now, const Response& response) const {
    const VectorXd radius =
        now.radius + response.radius() + error_model::hull * (now.center.cwiseAbs() + now.radius);
    const Ranges ranges{now.center - radius, now.center + radius};
    return ranges.low(TimedAutomaton::time_row) > automaton_.end ||
           ranges.depth(place_->flow) < 0 ||
           std::ranges::any_of(place_->exits, [&](const Exit& exit) {
             return exit.urgent && ranges.lie_in(exit.enabled);
           });
  }

  void flow(const Visit& visit) {
    MatrixXd start = visit.set;
    if (!cut(start, place_->flow)) return;
    add_box(start, rounding_of(start));
    reduce(start, choice::most_generators(automaton_.size(), kept_, automaton_.swing.cols() > 0),
           kept_);

    const TimedAutomaton::Stride& stride = automaton_.stride(visit.mode, level_);
    Response response(automaton_, *place_, stride);
    std::vector<Door> doors;
    for (const Exit& exit : place_->exits) {
      const auto& face = exit.face_and_bend;
      doors.push_back({&exit, face && visit.lies_on(face->first.row, face->first.side.low)});
    }
    std::array<Moment, 2> ends{Moment(*place_, start), Moment(*place_, start)};
    do {
      ends[0] = std::move(ends[1]);
      ends[1] = after(ends[0], stride);
      response.advance();
      const Ranges ranges = ranges_over(ends[0], ends[1], stride, response);
      if (!ranges.low.allFinite() || !ranges.high.allFinite())
        return give_up(visit, start, "the bounds overflow");
      check_hazards(
          visit, ranges, &Hazard::in_flow, [&] { return swept(ends, stride, response, kept_); },
          kept_);
      for (Door& door : doors) pass(visit, door, ends[0], ends[1], ranges, response);
    } while (!has_ended(ends[1], response));
    for (Door& door : doors) {
      if (!door.window.empty()) leave(visit, *door.exit, std::move(door.window), response);
    }
  }

  TimedAutomaton& automaton_;
  std::size_t level_;
  Effort& effort_;
  const Watcher& watcher_;
  Index kept_;                                    ///< The generators of the initial set.
  const TimedAutomaton::Place* place_ = nullptr;  ///< Of the visit at hand.
  std::deque<Visit> waiting_;
  Tracing tracing_;
};

}  // namespace

MatrixXd set_of(const TimedAutomaton& automaton, const Sides& cell) {
  MatrixXd set = automaton.initial;
  for (Index column = 1; const lp::Interval side : cell) {
    set.col(0) += side.center() * set.col(column);
    set.col(column++) *= side.radius();
  }
  return set;
}

Tracing trace_cell(TimedAutomaton& automaton, const Sides& cell, std::size_t level, Effort& effort,
                   const Watcher& watcher) {
  return Tracer(automaton, level, effort, watcher).run(set_of(automaton, cell));
}

}  // namespace dodona::reach::detail

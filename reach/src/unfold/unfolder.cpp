#include "unfolder.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include <dodona/core/stopped.hpp>
#include <dodona/reach/detail/events.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "diagnosis.hpp"
#include "pruner.hpp"
#include "sets_seen.hpp"
#include "updater.hpp"

namespace dodona::reach {
namespace {

using detail::has_one_path;
using detail::Image;
using detail::Move;
using detail::NextPlaces;
using detail::Place;

/// Past this the graph is cut short, and the result marked incomplete.
constexpr std::size_t most_junctions = 5'000'000;

/// With no outputs left in it, and with the events as its propositions.
Model without_outputs(Model model) {
  for (Mode& mode : model.modes) {
    mode.invariant = model.expand(mode.invariant);
    mode.input_constraint = model.expand(mode.input_constraint);
  }
  for (Transition& transition : model.transitions) {
    transition.guard = model.expand(transition.guard);
    for (Assignment& assignment : transition.reset)
      assignment.value = model.expand(assignment.value);
  }
  for (std::size_t p = 0; const Predicate& event : detail::event_predicates(model))
    model.propositions[p++].predicate = model.expand(event);
  for (Start& start : model.starts) start.condition = model.expand(start.condition);
  return model;
}

/// Whether `predicate` reads a state that a kink sets. Many executions may then be on its very
/// boundary, as those are that saturate.
bool reads_a_kink(const Model& model, const Predicate& predicate) {
  for (const Update& update : model.updates) {
    for (const auto& [state, value] : update.reset) {
      const auto reads = [symbol = Symbol{Symbol::Kind::state, state}](const Predicate* leaf) {
        return leaf->expression.terms.contains(symbol);
      };
      if (value.uses(Symbol::Kind::kink) && std::ranges::any_of(predicate.leaves(), reads))
        return true;
    }
  }
  return false;
}

/// Puts first the arcs behind which an event can occur, so that a search that is cut short has
/// looked there.
void put_promising_arcs_first(ReachGraph& graph, std::span<const detail::Event> events) {
  std::vector<Junction>& junctions = graph.junctions;
  const auto event_arc = [&](const Junction& junction) -> const Arc& {
    return junction
        .arcs[events[graph.variables[junction.variables_read].proposition].value ? 1 : 0];
  };
  std::vector<bool> promising(junctions.size());
  const auto leads_on = [&](const Arc& arc) -> bool { return promising[arc.target]; };
  for (std::size_t id = junctions.size(); id-- > 0;) {
    Junction& junction = junctions[id];
    promising[id] = (junction.reads && event_arc(junction).condition != lp::never) ||
                    std::ranges::any_of(junction.arcs, leads_on);
    if (!junction.reads)
      std::stable_partition(junction.arcs.begin(), junction.arcs.end(), leads_on);
  }
}

/// Goes through the steps, holding the places of one at a time.
class Unfolder {
public:
  Unfolder(const Model& model, Judge& judge, const UnfoldOptions& options,
           detail::FirstImage first_image)
      : seen_(std::make_shared<detail::SetsSeen>(
            without_outputs(model), Basis(model, options.shortcuts && !has_one_path(model)))),
        relay_(options.stop, [source = seen_->stop]() mutable { source.request_stop(); }),
        first_image_(first_image),
        model_(seen_->model),
        judge_(judge),
        table_(*judge.table()),
        options_(options),
        basis_(seen_->basis),
        propagator_(model, basis_, judge),
        mover_(model_, basis_, table_, propagator_),
        updater_(model_, basis_, table_, propagator_, options.stop),
        diagnosis_(model_, table_, mover_),
        read_(steps_read(model.specification.formula, model.propositions.size())),
        events_(detail::events_of(model)) {
    graph_.doubtful.resize(model.propositions.size());
  }

  ReachGraph run() {
    start();
    const Step last = std::min(options_.horizon.value_or(Step{model_.steps}), Step{model_.steps});
    try {
      for (Step step; update(step) && read(step); ++step) {
        graph_.horizon = step;
        if (options_.progress) options_.progress(step);
        if (options_.peek) options_.peek(step, [&] { return so_far(); });
        if (step == last || !advance(step)) break;
      }
    } catch (const Stopped&) {
      // The places are those of the horizon or of the step after it, with no variable read yet.
    }
    ReachGraph graph = closed(std::move(graph_), judge_.table());
    if (options_.keep_sets && seen_->has_all())
      graph.revisit = std::bind_front(&detail::SetsSeen::revisit, seen_);
    return graph;
  }

private:
  /// Some propositions at one step, each with a condition for each place.
  using Truths = std::vector<std::pair<std::size_t, std::vector<lp::Condition>>>;

  /// With every place led to an end. `table` is the judge's, or a copy.
  ReachGraph closed(ReachGraph graph, const std::shared_ptr<lp::Conditions>& table) const {
    graph.junctions.push_back({graph.variables.size(), false, first_live(nullptr)});
    const JunctionId end = graph.end();
    for (const Place& place : places_) graph.junctions[place.junction].arcs.push_back({end});
    put_promising_arcs_first(graph, events_);
    for (Arc& entry : graph.junctions.front().arcs)
      entry.condition = table->all({entry.condition, table->all(propagator_.domain())});
    graph.inputs_cut = propagator_.inputs_cut();
    graph.conditions = table;
    graph.basis = basis_;
    graph.borderline = propagator_.borderline();
    graph.doubt = propagator_.doubt();
    graph.has_gaps = propagator_.has_gaps();
    graph.warnings = diagnosis_.warnings();
    if (options_.diagnose && !propagator_.near_miss().empty())
      graph.warnings.push_back(propagator_.near_miss());
    if (pruner_) graph.unlisted = pruner_->unlisted();
    if (graph.unlisted) graph.last_reached = graph.horizon;
    return graph;
  }

  [[nodiscard]] ReachGraph so_far() const {
    return closed(graph_, std::make_shared<lp::Conditions>(table_));
  }

  JunctionId add_junction(const Image::Ref& image) {
    graph_.junctions.push_back({graph_.variables.size(), false, first_live(image)});
    return graph_.end();
  }

  static std::size_t first_live(const Image::Ref& image) {
    return image ? image->first_live() : std::numeric_limits<std::size_t>::max();
  }

  bool must_stop() {
    graph_.too_large = graph_.too_large || graph_.junctions.size() > most_junctions ||
                       table_.footprint() > detail::most_coefficients || mover_.overwhelmed();
    return graph_.too_large || options_.stop.stop_requested();
  }

  void start() {
    const bool one_path = has_one_path(model_);
    Image::Ref image = first_image_(model_, basis_, seen_->stop.get_token());
    if (!basis_.dependents().empty())
      image = detail::whole(*image).reset(basis_.dependents(), Step{});
    // Hulls know neither code nor the kinds of input.
    if (options_.shortcuts && !one_path && model_.updates.empty() && model_.input_kinds.empty()) {
      pruner_.emplace(
          model_, basis_,
          detail::Hulls(model_, mover_.rules(), image, options_.stop, options_.observe != nullptr));
    }

    // Junction 0 stands before step 0, and keeps its arcs even if they say nothing.
    places_.push_back({{}, image, {lp::Conjunction{}}, add_junction(image)});
    arcs_.resize(1);
    const std::vector<Move> moves = mover_.first_moves(image, open_to(places_[0]));
    if (propagator_.possible({})) take(moves, places_[0], arcs_[0]);
    paths_in_doubt_ = propagator_.borderline() > 0;
    if (next_.places.empty())
      throw InputError(model_.origin, "the initial set or the input set is empty");
    if (mover_.overwhelmed())
      throw InputError(model_.origin, "there are too many chains of jumps at step 0");
    link();
    move_on();
  }

  detail::Open open_to(const Place& place) {
    return [this, &place](lp::Condition condition) {
      return !narrowed(place.sets, condition, 1).empty();
    };
  }

  /// Those of `sets` that `condition` leaves room in, narrowed to it.
  std::vector<lp::Conjunction> narrowed(const std::vector<lp::Conjunction>& sets,
                                        lp::Condition condition, std::size_t enough = SIZE_MAX) {
    std::vector<lp::Conjunction> kept;
    for (std::size_t i = 0; i < sets.size() && kept.size() < enough && condition != lp::never;
         ++i) {
      lp::Conjunction set = sets[i];
      if (!set.add(table_, condition) || propagator_.possible(set.members()))
        kept.push_back(std::move(set));
    }
    return kept;
  }

  bool update(Step step) {
    const std::uint64_t doubts = propagator_.borderline();
    for (Place& place : places_) {
      if (!place.image || model_.updates.empty()) continue;
      if (step > 0 && must_stop()) return false;
      place.image = updater_.updated(place.image, place.mode, step);
    }
    paths_in_doubt_ = paths_in_doubt_ || propagator_.borderline() > doubts;
    return true;
  }

  /// Adds the variables of `step`. If it is stopped, it adds none.
  bool read(Step step) {
    Truths occurring;
    Truths holding;
    for (std::size_t p = 0; p < read_.size(); ++p) {
      if (std::ranges::none_of(read_[p], [&](StepRange range) { return range.contains(step); }))
        continue;
      truths_.clear();
      const std::uint64_t doubts = propagator_.borderline();
      for (const Place& place : places_) {
        if (step > 0 && must_stop()) return false;
        truths_.push_back(truth_of(model_.propositions[p].predicate, place, step));
      }
      if (paths_in_doubt_ || propagator_.borderline() > doubts) note_doubt(p, step);
      const auto add_if_possible = [&](Truths& all) {
        if (std::ranges::count(truths_, lp::never) < std::ssize(truths_))
          all.emplace_back(p, truths_);
      };
      add_if_possible(occurring);
      for (std::size_t i = 0; !events_[p].value && i < places_.size(); ++i)
        truths_[i] = open_to(places_[i])(!truths_[i]) ? !truths_[i] : lp::never;
      add_if_possible(holding);
    }
    observe(step, occurring);
    for (const auto& event : occurring) graph_.events.push_back({event.first, step});
    for (const auto& [proposition, truths] : holding) {
      graph_.variables.push_back({proposition, step});
      if (options_.on_variable) options_.on_variable(graph_.variables.back());
      for (std::size_t i = 0; i < places_.size(); ++i) {
        const JunctionId next = add_junction(places_[i].image);
        Junction& junction = graph_.junctions[std::exchange(places_[i].junction, next)];
        junction.reads = true;
        junction.arcs = {{next, !truths[i]}, {next, truths[i]}};
      }
    }
    return true;
  }

  void note_doubt(std::size_t proposition, Step step) {
    std::vector<StepRange>& steps = graph_.doubtful[proposition];
    if (steps.empty() || steps.back().last.next() != step) steps.push_back({step, step});
    steps.back().last = step;
  }

  lp::Condition truth_of(const Predicate& predicate, const Place& place, Step step) {
    if (!place.image) return lp::never;
    const lp::Condition truth = propagator_.propagate(
        predicate, {*place.image, place.mode, step, step},
        reads_a_kink(model_, predicate) ? lp::Boundary::firm : lp::Boundary::open_to_doubt);
    return open_to(place)(truth) ? truth : lp::never;
  }

  void observe(Step step, const Truths& found) {
    std::vector<std::size_t> possible;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      const Place& place = places_[i];
      if (!place.image) continue;
      graph_.last_reached = step;
      if (!options_.observe && !options_.keep_sets) continue;
      possible.clear();
      for (const auto& [proposition, truths] : found) {
        if (truths[i] != lp::never) possible.push_back(proposition);
      }
      if (options_.keep_sets) seen_->keep(place, step, possible, propagator_.ties());
      if (!options_.observe) continue;
      Snapshot set = seen_->snapshot(place, step, possible);
      set.domain = propagator_.domain();
      set.all_cuts = [&] { return propagator_.cuts_up_to(step); };
      options_.observe(set);
    }
  }

  /// Adds those of `moves` that some execution makes. The arcs' targets are places, for now.
  void take(std::span<const Move> moves, const Place& place, std::vector<Arc>& arcs) {
    for (const Move& move : moves) {
      auto sets = narrowed(place.sets, move.arc.condition);
      if (!sets.empty())
        arcs.emplace_back(move.arc).target = JunctionId{next_.add(move, std::move(sets))};
    }
  }

  void leave(const Place& place, Step from, std::vector<Arc>& arcs) {
    if (!place.image || place.safe || model_.modes[place.mode].terminal) {
      Move end{};
      if (place.image)
        (model_.modes[place.mode].terminal ? end.arc.blocked_after : end.arc.unlisted_after) = from;
      return take({&end, 1}, place, arcs);
    }
    const detail::Stride stride{place.mode, from, *place.image, place.image->advanced(place.mode)};
    const detail::Open open = open_to(place);
    const std::uint64_t doubts = propagator_.borderline();
    take(mover_.moves(stride, open), place, arcs);
    paths_in_doubt_ = paths_in_doubt_ || propagator_.borderline() > doubts;
    if (options_.diagnose) diagnosis_.look(stride, arcs, open);
  }

  /// Replaces the places by those of the next step. If it is stopped, it leaves them.
  bool advance(Step from) {
    if (pruner_) pruner_->prune(places_, from);
    arcs_.resize(places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i) {
      graph_.too_large = graph_.too_large || next_.too_large();
      if (must_stop()) return false;
      arcs_[i].clear();
      leave(places_[i], from, arcs_[i]);
    }
    if (mover_.overwhelmed()) return !must_stop();
    link();
    for (Place& place : next_.places) {
      for (lp::Conjunction& set : place.sets)
        set.forget_before(table_, first_live(place.image), propagator_.domain());
      lp::drop_subsumed(table_, place.sets);
    }
    move_on();
    return true;
  }

  void move_on() {
    places_.swap(next_.places);
    next_.clear();
  }

  /// A step at which nothing happens needs no junction, so the graph does not grow with the steps.
  void link() {
    for (std::size_t i = 0; i < places_.size(); ++i) {
      for (Arc arc : arcs_[i]) {
        Place& target = next_.places[arc.target];
        const bool idle = arcs_[i].size() == 1 && next_.arrivals[arc.target] == 1 &&
                          arc.condition == lp::always && arc.uneventful() &&
                          places_[i].junction != 0;
        if (idle) {
          target.junction = places_[i].junction;
          continue;
        }
        if (target.junction == 0) target.junction = add_junction(target.image);
        arc.target = target.junction;
        graph_.junctions[places_[i].junction].arcs.push_back(arc);
      }
    }
  }

  std::shared_ptr<detail::SetsSeen> seen_;
  std::stop_callback<std::function<void()>> relay_;
  detail::FirstImage first_image_;
  const Model& model_;
  Judge& judge_;
  lp::Conditions& table_;
  const UnfoldOptions& options_;
  const Basis& basis_;
  detail::Propagator propagator_;
  detail::Mover mover_;
  detail::Updater updater_;
  detail::Diagnosis diagnosis_;
  std::optional<detail::Pruner> pruner_;
  std::vector<std::vector<StepRange>> read_;
  std::vector<detail::Event> events_;
  std::vector<Place> places_;
  NextPlaces next_;
  std::vector<std::vector<Arc>> arcs_;  ///< From each of `places_` to those of `next_`.
  std::vector<lp::Condition> truths_;   ///< Of one proposition, at each of `places_`.
  bool paths_in_doubt_ = false;         ///< A guard or an invariant could not be settled.
  ReachGraph graph_;
};

}  // namespace

ReachGraph detail::unfold_from(FirstImage first_image, const Model& model, Judge& judge,
                               const UnfoldOptions& options) {
  return Unfolder(model, judge, options, first_image).run();
}

}  // namespace dodona::reach

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include <dodona/lp/optimize.hpp>
#include <dodona/reach/reach_graph.hpp>

#include "../recheck/images.hpp"
#include "../sample/stopped.hpp"
#include "propagator.hpp"

namespace dodona::reach {
namespace {

using detail::Image;

/// Past any of these the graph is cut short, and the result marked incomplete.
constexpr std::size_t most_junctions = 5'000'000;
constexpr std::size_t most_sets_a_step = 200'000;
constexpr std::size_t most_coefficients = std::size_t{1} << 28U;  // 2 GB

/// The executions that are in one mode with one state function at the current step, or, without an
/// image, those that have blocked.
struct Place {
  ModeId mode;
  Image::Ref image;
  std::vector<lp::Conjunction> sets;
  JunctionId junction{};
};

/// One way out of a place.
struct Move {
  ModeId mode;
  Image::Ref image;
  Arc arc;
};

/// The places of the next step, with those that are the same made one.
class NextPlaces {
public:
  std::size_t add(const Move& move, std::vector<lp::Conjunction> sets) {
    const std::size_t at = find(move);
    if (at == places.size()) {
      places.push_back({move.mode, move.image, {}});
      arrivals.push_back(0);
      footprint_ += move.image ? move.image->footprint() : 0;
    }
    ++arrivals[at];
    sets_ += sets.size();
    std::move(sets.begin(), sets.end(), std::back_inserter(places[at].sets));
    return at;
  }

  [[nodiscard]] bool too_large() const {
    return sets_ > most_sets_a_step || footprint_ > most_coefficients;
  }

  std::vector<Place> places;
  std::vector<std::size_t> arrivals;

private:
  std::size_t find(const Move& move) {
    if (!move.image) return *(blocked_ = blocked_.value_or(places.size()));
    const lp::Interval print = move.image->fingerprint();
    if (!std::isfinite(print.radius())) return places.size();
    const auto last = index_.upper_bound({move.mode, print.high});
    for (auto at = index_.lower_bound({move.mode, print.low}); at != last; ++at) {
      if (places[at->second].image->same_as(*move.image)) return at->second;
    }
    index_.emplace(std::pair(move.mode, print.center()), places.size());
    return places.size();
  }

  std::multimap<std::pair<ModeId, double>, std::size_t> index_;
  std::optional<std::size_t> blocked_;
  std::size_t sets_ = 0;
  std::size_t footprint_ = 0;
};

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
  for (Proposition& one : model.propositions) one.predicate = model.expand(one.predicate);
  return model;
}

/// Puts first the arcs behind which a variable can be true, so that a search that is cut short has
/// looked there.
void put_promising_arcs_first(std::vector<Junction>& junctions) {
  std::vector<bool> promising(junctions.size());
  const auto leads_on = [&](const Arc& arc) -> bool { return promising[arc.target]; };
  for (std::size_t id = junctions.size(); id-- > 0;) {
    Junction& junction = junctions[id];
    promising[id] = (junction.reads && junction.arcs[1].condition != lp::never) ||
                    std::ranges::any_of(junction.arcs, leads_on);
    if (!junction.reads)
      std::stable_partition(junction.arcs.begin(), junction.arcs.end(), leads_on);
  }
}

/// Goes through the steps, holding the places of one at a time.
class Unfolder {
public:
  Unfolder(const Model& model, Judge& judge, const UnfoldOptions& options)
      : model_(without_outputs(model)),
        judge_(judge),
        table_(*judge.table()),
        options_(options),
        basis_(model),
        propagator_(model_, basis_, judge),
        read_(steps_read(model.specification.formula, model.propositions.size())),
        outgoing_(model.modes.size()) {
    for (std::size_t i = 0; i < model.transitions.size(); ++i) {
      outgoing_[model.transitions[i].from].push_back(i);
    }
  }

  ReachGraph run() {
    start();
    const Step last = std::min(options_.horizon.value_or(Step{model_.steps}), Step{model_.steps});
    try {
      for (Step step; read(step); ++step) {
        graph_.horizon = step;
        if (options_.progress) options_.progress(step);
        if (step == last || !advance(step)) break;
      }
    } catch (const detail::Stopped&) {
      // The places are those of the horizon or of the step after it, with no variable read yet.
    }
    const JunctionId end = add_junction(nullptr);
    for (const Place& place : places_) graph_.junctions[place.junction].arcs.push_back({end});
    put_promising_arcs_first(graph_.junctions);
    lp::Condition& entry = graph_.junctions.front().arcs.front().condition;
    entry = table_.all({entry, table_.all(propagator_.domain())});
    graph_.inputs_cut = propagator_.inputs_cut();
    graph_.conditions = judge_.table();
    graph_.basis = basis_;
    graph_.borderline = propagator_.borderline();
    graph_.doubt = propagator_.doubt();
    return std::move(graph_);
  }

private:
  JunctionId add_junction(const Image::Ref& image) {
    graph_.junctions.push_back({graph_.variables.size(), false, first_live(image)});
    return graph_.end();
  }

  static std::size_t first_live(const Image::Ref& image) {
    return image ? image->first_live() : std::numeric_limits<std::size_t>::max();
  }

  bool must_stop() {
    graph_.too_large = graph_.too_large || graph_.junctions.size() > most_junctions ||
                       table_.footprint() > most_coefficients;
    return graph_.too_large || options_.stop.stop_requested();
  }

  /// What the input of `step` must meet in a mode.
  lp::Condition input_condition(ModeId mode, const Image& image, Step step) {
    if (step >= basis_.input_rows()) return lp::always;
    return propagator_.propagate(model_.modes[mode].input_constraint, {image, mode, step, step},
                                 lp::Boundary::firm);
  }

  void start() {
    const bool one_path = model_.transitions.empty();
    const auto first_image = options_.derivation == Derivation::builder
                                 ? (one_path ? detail::pushed_image : detail::star_image)
                                 : (one_path ? detail::recheck_backward : detail::recheck_forward);
    const Image::Ref image = first_image(model_, basis_, options_.stop);
    const lp::Condition all = input_condition(model_.initial_mode, *image, Step{});
    std::vector<lp::Conjunction> sets{lp::Conjunction{}.with(table_, all)};
    if (!possible(sets.front()))
      throw InputError(model_.origin, "the initial set or the input set is empty");
    add_junction(image);
    places_.push_back({model_.initial_mode, image, std::move(sets), add_junction(image)});
    graph_.junctions.front().arcs.push_back({places_.front().junction, all});
  }

  bool possible(const lp::Conjunction& set) {
    if (propagator_.domain().empty()) return judge_.possible(set.members());
    std::vector<lp::Condition> all(propagator_.domain().begin(), propagator_.domain().end());
    all.insert(all.end(), set.members().begin(), set.members().end());
    std::sort(all.begin(), all.end());
    return judge_.possible(all);
  }

  /// Those of `sets` that `condition` leaves room in, narrowed to it.
  std::vector<lp::Conjunction> narrowed(const std::vector<lp::Conjunction>& sets,
                                        lp::Condition condition, std::size_t enough = SIZE_MAX) {
    std::vector<lp::Conjunction> kept;
    for (std::size_t i = 0; i < sets.size() && kept.size() < enough && condition != lp::never;
         ++i) {
      lp::Conjunction set = sets[i];
      if (!set.add(table_, condition) || possible(set)) kept.push_back(std::move(set));
    }
    return kept;
  }

  /// Adds the variables of `step`. If it is stopped, it adds none.
  bool read(Step step) {
    std::vector<std::pair<std::size_t, std::vector<lp::Condition>>> found;
    for (std::size_t p = 0; p < read_.size(); ++p) {
      if (std::ranges::none_of(read_[p], [&](StepRange range) { return range.contains(step); }))
        continue;
      std::vector<lp::Condition> truths;
      for (const Place& place : places_) {
        if (step > 0 && must_stop()) return false;
        truths.push_back(truth_of(model_.propositions[p].predicate, place, step));
      }
      if (std::ranges::count(truths, lp::never) < std::ssize(truths))
        found.emplace_back(p, std::move(truths));
    }
    observe(step);
    for (const auto& [proposition, truths] : found) {
      graph_.variables.push_back({proposition, step});
      for (std::size_t i = 0; i < places_.size(); ++i) {
        const JunctionId next = add_junction(places_[i].image);
        Junction& junction = graph_.junctions[std::exchange(places_[i].junction, next)];
        junction.reads = true;
        junction.arcs = {{next, !truths[i]}, {next, truths[i]}};
      }
    }
    return true;
  }

  lp::Condition truth_of(const Predicate& predicate, const Place& place, Step step) {
    if (!place.image) return lp::never;
    const lp::Condition truth = propagator_.propagate(
        predicate, {*place.image, place.mode, step, step}, lp::Boundary::open_to_doubt);
    return narrowed(place.sets, truth, 1).empty() ? lp::never : truth;
  }

  void observe(Step step) {
    for (const Place& place : places_) {
      if (!place.image) continue;
      graph_.last_reached = step;
      if (!options_.observe) continue;
      const auto form = [&](const Expression& value) {
        return place.image->form(model_.expand(value), step);
      };
      const auto range = [&](const Expression& value) {
        return value.uses(Symbol::Kind::output) ? place.image->range(model_.expand(value), step)
                                                : place.image->range(value, step);
      };
      options_.observe(
          {step, place.mode, place.junction, place.sets, form, range, propagator_.domain()});
    }
  }

  /// Staying, each jump, and blocking, which is what remains when all of those are closed.
  std::vector<Move> moves(const Place& place, Step from) {
    if (!place.image) return {Move{}};
    if (model_.modes[place.mode].terminal) return {{{}, nullptr, {{}, lp::always, {}, from}}};
    const Step to = from.next();
    const auto holds = [&](const Predicate& predicate, const Image& image, ModeId mode) {
      return propagator_.propagate(predicate, {image, mode, to, from}, lp::Boundary::firm);
    };
    std::vector<Move> result;
    std::vector<lp::Condition> open;
    const auto enter = [&](ModeId mode, const Image::Ref& image, lp::Condition guard,
                           std::optional<Jump> jump) {
      open.push_back(table_.all({guard, holds(model_.modes[mode].invariant, *image, mode)}));
      result.push_back(
          {mode, image, {{}, table_.all({open.back(), input_condition(mode, *image, to)}), jump}});
    };
    const Image::Ref next = place.image->advanced(place.mode);
    enter(place.mode, next, lp::always, std::nullopt);
    for (const std::size_t i : outgoing_[place.mode]) {
      const Transition& transition = model_.transitions[i];
      const lp::Condition guard = holds(transition.guard, *next, place.mode);
      if (guard != lp::never)
        enter(transition.to, transition.reset.empty() ? next : next->reset(transition.reset, from),
              guard, Jump{to, i});
    }
    result.push_back({{}, nullptr, {{}, !table_.any(std::move(open)), {}, from}});
    return result;
  }

  /// Replaces the places by those of the next step. If it is stopped, it changes nothing.
  bool advance(Step from) {
    NextPlaces next;
    std::vector<std::vector<Arc>> arcs(places_.size());  // Their targets are places, for now.
    for (std::size_t i = 0; i < places_.size(); ++i) {
      graph_.too_large = graph_.too_large || next.too_large();
      if (must_stop()) return false;
      for (Move& move : moves(places_[i], from)) {
        auto sets = narrowed(places_[i].sets, move.arc.condition);
        if (sets.empty()) continue;
        move.arc.target = JunctionId{next.add(move, std::move(sets))};
        arcs[i].push_back(move.arc);
      }
    }
    link(arcs, next);
    for (Place& place : next.places) {
      for (lp::Conjunction& set : place.sets) set.forget_before(table_, first_live(place.image));
      lp::drop_subsumed(table_, place.sets);
    }
    places_ = std::move(next.places);
    return true;
  }

  /// A step at which nothing happens needs no junction, so the graph does not grow with the steps.
  void link(const std::vector<std::vector<Arc>>& arcs, NextPlaces& next) {
    for (std::size_t i = 0; i < places_.size(); ++i) {
      for (Arc arc : arcs[i]) {
        Place& target = next.places[arc.target];
        const bool idle = arcs[i].size() == 1 && next.arrivals[arc.target] == 1 &&
                          arc.condition == lp::always && !arc.jump && !arc.blocked_after;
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

  Model model_;
  Judge& judge_;
  lp::Conditions& table_;
  const UnfoldOptions& options_;
  Basis basis_;
  detail::Propagator propagator_;
  std::vector<std::vector<StepRange>> read_;
  std::vector<std::vector<std::size_t>> outgoing_;
  std::vector<Place> places_;
  ReachGraph graph_;
};

}  // namespace

bool ReachGraph::straight() const {
  return std::ranges::all_of(junctions, [](const Junction& junction) {
    return junction.reads || junction.arcs.size() <= 1;
  });
}

bool SolverJudge::possible(std::span<const lp::Condition> conditions) {
  return oracle_.satisfiable(conditions);
}

std::vector<double> SolverJudge::multipliers(const lp::Conditions& set,
                                             std::span<const lp::Condition> cuts,
                                             const lp::Form& form) {
  return lp::multipliers_for(set, cuts, form);
}

ReachGraph unfold(const Model& model, Judge& judge, const UnfoldOptions& options) {
  model.validate();
  return Unfolder(model, judge, options).run();
}

}  // namespace dodona::reach

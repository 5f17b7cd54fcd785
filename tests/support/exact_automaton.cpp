#include "exact_automaton.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace dodona::testing {
namespace {

constexpr std::array state_names{"x", "y", "t"};

template <class List>
auto one_of(Dice& dice, const List& list) {
  return list[dice.below(list.size())];
}

Exact tenths(Dice& dice, int low, int high) {
  const int choices = high - low + 1;
  return Exact(low + static_cast<int>(dice.below(static_cast<std::size_t>(choices)))) / 10;
}

/// Every number here has few digits, so the nearest double prints as that decimal.
std::string decimal(const Exact& number) {
  return fmt::format("{:.14g}", static_cast<double>(number));
}

/// An end of the range, as often as a round value inside it.
Exact value_between(Dice& dice, const Exact& low, const Exact& high) {
  return low + (high - low) * (dice.chance(0.5) ? Exact(dice.below(2)) : tenths(dice, 0, 10));
}

}  // namespace

ExactAutomaton::ExactAutomaton(Dice& dice)
    : continuous_(dice.chance(0.5)),
      crossing_(dice.chance(0.5)),
      constant_input_(dice.chance(0.4)),
      wide_(dice.chance(0.1)),
      steps_(2 + dice.below(5)),
      dt_(continuous_ ? tenths(dice, 1, 3) : 1) {
  const auto range = [&](double of_no_width) {
    const Exact low = tenths(dice, -9, 9);
    return Range{low, low + (dice.chance(of_no_width) ? 0 : tenths(dice, 1, 9))};
  };
  initial_ = {range(0.5), range(0.7)};
  const Range used = range(0.3);
  inputs_ = wide_ ? Range{-10'000'000, 10'000'000} : used;
  for (std::size_t count = 1 + dice.below(3); modes_.size() < count;) {
    Mode& mode = modes_.emplace_back();
    mode.coupling = dice.chance(0.5) ? 0 : tenths(dice, -9, 9);
    mode.drift = dice.chance(0.3) ? Exact(-used.low) : tenths(dice, -9, 9);
    mode.slope = tenths(dice, -9, 9);
    if (wide_ || dice.chance(0.3)) {
      const Exact cut = value_between(dice, used.low, used.high);
      mode.inputs = dice.chance(0.5) ? Range{used.low, cut} : Range{cut, used.high};
    }
  }
  for (Mode& mode : modes_) {
    if (dice.chance(0.6)) mode.invariant = comparison(dice, {"<=", "<=", ">="});
  }
  for (std::size_t count = dice.below(5); transitions_.size() < count;) add_transition(dice);
  for (std::size_t count = 1 + dice.below(2); unsafe_.size() < count;)
    unsafe_.push_back(comparison(dice, {"<=", ">=", "==", "<", ">"}));
  if (modes_.size() > 1 && dice.chance(0.5)) unsafe_mode_ = 1 + dice.below(modes_.size() - 1);
}

void ExactAutomaton::add_transition(Dice& dice) {
  Transition next{dice.below(modes_.size()), dice.below(modes_.size())};
  const Transition earlier = transitions_.empty() ? next : transitions_.back();
  if (earlier.reset && dice.chance(0.6)) {
    next.from = earlier.to;
    next.guard = {earlier.reset->first, "==", earlier.reset->second, 0};
  } else if (modes_[next.from].invariant && dice.chance(0.6)) {
    next.guard = modes_[next.from].invariant;
    next.guard->relation = dice.chance(0.5) ? "==" : next.guard->relation == "<=" ? ">=" : "<=";
  } else if (dice.chance(0.7)) {
    next.guard = comparison(dice, {"<=", ">=", "==", ">"});
  }
  if (dice.chance(0.5)) next.reset = {dice.below(3), tenths(dice, 0, 3)};
  transitions_.push_back(next);
}

/// Its threshold is often a value that a corner of the sets reaches exactly.
ExactAutomaton::Comparison ExactAutomaton::comparison(
    Dice& dice, const std::vector<std::string>& relations) const {
  const auto end_of = [&](const Range& range) { return dice.chance(0.5) ? range.low : range.high; };
  State state{end_of(initial_[0]), end_of(initial_[1]), 0};
  const Exact input = end_of(modes_[0].inputs.value_or(inputs_));
  for (std::size_t left = dice.below(steps_ + 1); left > 0; --left) state = step(0, state, input);
  const std::size_t variable = dice.below(3);
  const std::array<Exact, 4> offsets{0, 0, 10, Exact(27315) / 100};
  return {variable, one_of(dice, relations),
          state.at(variable) + (dice.chance(0.6) ? 0 : tenths(dice, -3, 3) / 2),
          one_of(dice, offsets)};
}

ExactAutomaton::State ExactAutomaton::step(std::size_t mode, const State& state,
                                           const Exact& input) const {
  const Mode& in = modes_[mode];
  const Exact mean_y = state[1] + (continuous_ ? in.slope * dt_ / 2 : 0);
  return {state[0] + (in.coupling * mean_y + input + in.drift) * dt_, state[1] + in.slope * dt_,
          state[2] + dt_};
}

std::string ExactAutomaton::yaml() const {
  const auto text = [](const Comparison& one) {
    return fmt::format("{} + {} {} {}", state_names.at(one.variable), decimal(one.offset),
                       one.relation, decimal(one.threshold + one.offset));
  };
  const auto interval = [](const Range& range) {
    return fmt::format("[{}, {}]", decimal(range.low), decimal(range.high));
  };
  std::string out = continuous_ ? "time: continuous\ndt: " + decimal(dt_) : "time: discrete";
  out += fmt::format(
      "\nsteps: {}\njumps: {}\ninput_mode: {}\nstates: [x, y, t]\ninputs: [u]\nB: [1, 0, 0]\n"
      "initial: [{}, {}, [0, 0]]\ninput_set: {{u: {}}}\ninitial_mode: m0\nmodes:\n",
      steps_, crossing_ ? "crossing" : "sampled", constant_input_ ? "constant" : "varying",
      interval(initial_[0]), interval(initial_[1]), interval(inputs_));
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    const Mode& mode = modes_[i];
    out += fmt::format("  m{0}:\n    A: [[{1}, {2}, 0], [0, {1}, 0], [0, 0, {1}]]\n", i,
                       continuous_ ? 0 : 1, decimal(mode.coupling));
    out += fmt::format("    c: [{}, {}, 1]\n", decimal(mode.drift), decimal(mode.slope));
    if (mode.invariant) out += "    invariant: " + text(*mode.invariant) + "\n";
    if (mode.inputs) {
      out += fmt::format("    input_constraint: {} <= u <= {}\n", decimal(mode.inputs->low),
                         decimal(mode.inputs->high));
    }
  }
  if (!transitions_.empty()) out += "transitions:\n";
  for (const auto& [from, to, guard, reset] : transitions_) {
    out += fmt::format("  - from: m{}\n    to: m{}\n", from, to);
    if (guard) out += "    guard: " + text(*guard) + "\n";
    if (reset)
      out += fmt::format("    reset: {{{}: {}}}\n", state_names.at(reset->first),
                         decimal(reset->second));
  }
  out += unsafe_mode_ ? fmt::format("unsafe: mode == m{}", *unsafe_mode_) : "unsafe: 0 <= 1";
  for (const Comparison& one : unsafe_) out += " & " + text(one);
  return out + "\n";
}

/// One execution, whose every choice is random.
class ExactAutomaton::Simulation {
public:
  Simulation(const ExactAutomaton& model, Dice& dice) : model_(model), dice_(dice) {
    const auto& [x, y] = model.initial_;
    now_.state = {value_between(dice, x.low, x.high), value_between(dice, y.low, y.high), 0};
    draw_input();
  }

  std::optional<Run> run() {
    if (model_.crossing_ && !jump_on(true)) return std::nullopt;
    for (;; ++step_) {
      if (step_ < model_.steps_ && !admits(now_.mode)) return std::nullopt;
      run_.unsafe.push_back(
          model_.unsafe_mode_.value_or(now_.mode) == now_.mode &&
          std::ranges::all_of(model_.unsafe_, [&](const auto& one) { return holds(one, now_); }));
      if (step_ == model_.steps_) return run_;
      const std::vector<Point> ways = ways_on();
      if (ways.empty()) return run_;
      now_ = one_of(dice_, ways);
      if (!model_.constant_input_) draw_input();
      if (model_.crossing_ && !now_.taken.empty()) jump_on(false);
    }
  }

private:
  struct Point {
    std::size_t mode = 0;
    State state{};
    std::vector<const Transition*> taken{};  ///< At this step.
  };

  void draw_input() {
    const Range range = one_of(dice_, model_.modes_).inputs.value_or(model_.inputs_);
    input_ = value_between(dice_, range.low, range.high);
  }

  [[nodiscard]] bool admits(std::size_t mode) const {
    const std::optional<Range>& range = model_.modes_[mode].inputs;
    return !range || (range->low <= input_ && input_ <= range->high);
  }

  /// Notes a difference that a gap could hold, and returns its sign.
  int compare(const Exact& value, const Exact& threshold) {
    const Exact widest_gap = model_.wide_ ? Exact(100) : Exact(1) / 10'000;
    run_.in_gap = run_.in_gap || (value != threshold && abs(value - threshold) <= widest_gap);
    return value.compare(threshold);
  }

  bool holds(const std::optional<Comparison>& one, const Point& at) {
    if (!one) return true;
    const int sign = compare(at.state.at(one->variable), one->threshold);
    if (sign == 0) return one->relation.ends_with('=');
    return one->relation.starts_with(sign < 0 ? '<' : '>');
  }

  [[nodiscard]] Point stepped(const Point& from) const {
    return {from.mode, model_.step(from.mode, from.state, input_)};
  }

  /// Where `transition` leads, if it is enabled on arriving at step `at`.
  std::optional<Point> jump(const Transition& transition, Point from, std::size_t at) {
    if (transition.from != from.mode || !holds(transition.guard, from)) return std::nullopt;
    from.mode = transition.to;
    from.taken.push_back(&transition);
    if (transition.reset) from.state.at(transition.reset->first) = transition.reset->second;
    const bool input_is_bound = at < model_.steps_ && (model_.constant_input_ || at == 0);
    if (!holds(model_.modes_[from.mode].invariant, from) || (input_is_bound && !admits(from.mode)))
      return std::nullopt;
    return from;
  }

  /// Whether `at` lies on its invariant's face, and the next step leaves through it.
  bool about_to_leave(const Point& at) {
    const std::optional<Comparison>& invariant = model_.modes_[at.mode].invariant;
    return invariant && at.state.at(invariant->variable) == invariant->threshold &&
           (!model_.constant_input_ || !holds(invariant, stepped(at)));
  }

  std::vector<Point> ways_on() {
    const Point landed = stepped(now_);
    const std::optional<Comparison>& invariant = model_.modes_[now_.mode].invariant;
    const bool inside = holds(invariant, landed);
    std::vector<Point> ways;
    for (const Transition& transition : model_.transitions_) {
      const auto add = [&](Point from, const Comparison* face) {
        if (face != nullptr) from.state.at(face->variable) = face->threshold;
        const std::optional<Point> to = jump(transition, from, step_ + 1);
        if (to) ways.push_back(*to);
        return to.has_value();
      };
      if (add(landed, nullptr) || !model_.crossing_) continue;
      if (!inside) add(landed, &*invariant);
      if (const auto& guard = transition.guard; guard && guard->relation == "==") {
        const auto side = [&](const Point& at) {
          return compare(at.state.at(guard->variable), guard->threshold);
        };
        if (side(now_) * side(landed) < 0) add(landed, &*guard);
      }
    }
    if (inside && (ways.empty() || !model_.crossing_ || !about_to_leave(landed)))
      ways.push_back(landed);
    return ways;
  }

  /// Perhaps takes a jump in no time: at the start any, and later one that is about to close. False
  /// if the execution would have had to go on.
  bool jump_on(bool at_start) {
    const std::size_t at = at_start ? 0 : step_ + 1;
    const auto onward = [&] {
      std::vector<Point> ways;
      for (const Transition& transition : model_.transitions_) {
        const std::optional<Point> to = jump(transition, now_, at);
        if (!to || std::ranges::count(now_.taken, &transition) > 0) continue;
        const bool returns = to->mode == (now_.taken.empty() ? now_.mode : now_.taken[0]->from);
        if (at_start || (!returns && !jump(transition, stepped(now_), at + 1))) ways.push_back(*to);
      }
      return ways;
    };
    if (const std::vector<Point> ways = onward(); !ways.empty() && dice_.chance(0.6))
      now_ = one_of(dice_, ways);
    return !about_to_leave(now_) || onward().empty();
  }

  const ExactAutomaton& model_;
  Dice& dice_;
  Point now_;
  Exact input_;
  std::size_t step_ = 0;
  Run run_;
};

std::optional<ExactAutomaton::Run> ExactAutomaton::draw(Dice& dice) const {
  return Simulation(*this, dice).run();
}

}  // namespace dodona::testing

#include "reference.hpp"

#include <map>

#include <ClpSimplex.hpp>

#include <dodona/reach/detail/events.hpp>

namespace dodona::testing {
namespace {

using Eigen::VectorXd;
using reach::Predicate;

double plain_value(const reach::Model& model, const reach::Expression& expression,
                   const VectorXd& state, const VectorXd& input) {
  double sum = expression.constant;
  for (const auto& [symbol, factor] : expression.terms) {
    const auto i = static_cast<Eigen::Index>(symbol.index);
    if (symbol.kind == reach::Symbol::Kind::output) {
      sum += factor * plain_value(model, model.outputs[symbol.index].value, state, input);
    } else {
      sum += factor * (symbol.kind == reach::Symbol::Kind::state ? state(i) : input(i));
    }
  }
  return sum;
}

template <class Leaf>
bool plain_truth(const Predicate& predicate, const Leaf& leaf) {
  const auto part_holds = [&](const Predicate& part) { return plain_truth(part, leaf); };
  if (predicate.kind == Predicate::Kind::all)
    return std::ranges::all_of(predicate.parts, part_holds);
  if (predicate.kind == Predicate::Kind::any)
    return std::ranges::any_of(predicate.parts, part_holds);
  return predicate.kind == Predicate::Kind::negation ? !part_holds(predicate.parts[0])
                                                     : leaf(predicate);
}

/// A concrete execution under way.
struct PlainRun {
  const reach::Model* model;
  VectorXd state;
  reach::ModeId mode;

  [[nodiscard]] bool holds(const Predicate& predicate, const VectorXd& input) const {
    return plain_truth(predicate, [&](const Predicate& leaf) {
      if (leaf.kind == Predicate::Kind::in_mode) return leaf.mode == mode;
      const double value = plain_value(*model, leaf.expression, state, input);
      return leaf.kind == Predicate::Kind::equals_zero ? std::abs(value) < 1e-7 : value <= 0;
    });
  }

  [[nodiscard]] std::vector<bool> propositions(const VectorXd& input) const {
    std::vector<bool> values;
    for (const auto& proposition : model->propositions)
      values.push_back(holds(proposition.predicate, input));
    return values;
  }

  /// The allowed successors by transition, with staying under -1.
  [[nodiscard]] std::map<std::ptrdiff_t, PlainRun> successors(const VectorXd& input) const {
    std::map<std::ptrdiff_t, PlainRun> allowed;
    if (model->modes[mode].terminal) return allowed;
    const PlainRun flowed{model, plain_step(*model, mode, state, input), mode};
    if (flowed.holds(model->modes[mode].invariant, input)) allowed.emplace(-1, flowed);
    for (const reach::Transition& transition : model->transitions) {
      PlainRun jumped{model, flowed.state, transition.to};
      for (const auto& [target, value] : transition.reset) {
        jumped.state(static_cast<Eigen::Index>(target)) =
            plain_value(*model, value, flowed.state, input);
      }
      if (transition.from == mode && flowed.holds(transition.guard, input) &&
          jumped.holds(model->modes[transition.to].invariant, input)) {
        allowed.emplace(&transition - model->transitions.data(), jumped);
        if (transition.urgent) allowed.erase(-1);
      }
    }
    return allowed;
  }
};

/// The box of a set's own variables: its coordinates, or the factors of its generators.
std::vector<lp::Interval> coefficient_box(const lp::Polytope& set) {
  if (!set.zonotope) return set.box;
  return {static_cast<std::size_t>(set.zonotope->generators.cols()), lp::Interval{-1, 1}};
}

bool plainly_inside(const lp::Polytope& set, const VectorXd& point) {
  Eigen::Index i = 0;
  for (const lp::Interval side : set.box) {
    if (point(i) < side.low || point(i++) > side.high) return false;
  }
  if (const auto& shape = set.zonotope) {
    std::vector<lp::HalfSpace> rows;
    for (i = 0; i < point.size(); ++i) {
      rows.push_back({shape->generators.row(i), point(i) - shape->center(i)});
      rows.push_back({-rows.back().normal, -rows.back().bound});
    }
    return largest_slack(coefficient_box(set), rows) > -1e-7;
  }
  return std::ranges::all_of(set.cuts, [&](const lp::HalfSpace& cut) {
    return cut.normal.dot(point) <= cut.bound + 1e-9;
  });
}

VectorXd random_point(const lp::Polytope& set, Dice& dice) {
  if (const auto& shape = set.zonotope)
    return shape->center + shape->generators * random_point({coefficient_box(set)}, dice);
  VectorXd point(std::ssize(set.box));
  do {
    Eigen::Index i = 0;
    for (const auto [low, high] : set.box)
      point(i++) =
          std::clamp(dice.between(1.2 * low - 0.2 * high, 1.2 * high - 0.2 * low), low, high);
  } while (!plainly_inside(set, point));
  return point;
}

/// Tries both sides of every constraint at every step, over the initial state and all the inputs.
class TraceSearch {
public:
  explicit TraceSearch(const reach::Model& model) : model_(model) {
    const auto n = std::ssize(model.states);
    const std::size_t blocks = model.input_mode == reach::InputMode::constant ? 1 : model.steps;
    Eigen::Index columns = std::ssize(coefficient_box(model.initial));
    for (reach::Step step; step < blocks; ++step)
      columns += std::ssize(coefficient_box(model.inputs_at(step)));
    std::vector sets{add_set(model.initial, columns)};
    for (reach::Step step; step < blocks; ++step)
      sets.push_back(add_set(model.inputs_at(step), columns));

    const reach::Dynamics& dynamics = model.modes[0].dynamics;
    auto [map, offset] = sets[0];
    for (std::size_t step = 0; step <= model.steps; ++step) {
      for (const auto& proposition : model.propositions) {
        for (const Predicate* leaf : proposition.predicate.leaves()) {
          VectorXd normal = VectorXd::Zero(n);
          for (const auto& [symbol, factor] : leaf->expression.terms)
            normal(static_cast<Eigen::Index>(symbol.index)) = factor;
          atoms_.push_back(
              {map.transpose() * normal, -leaf->expression.constant - normal.dot(offset)});
        }
      }
      const auto& [input_map, input_offset] = sets[std::min(1 + step, blocks)];
      map = dynamics.a * map + dynamics.b * input_map;
      offset = dynamics.a * offset + dynamics.b * input_offset + dynamics.c;
    }
    descend();
  }

  std::set<Trace> traces;

private:
  /// Returns the set's points, as a matrix over all columns and an offset.
  std::pair<Eigen::MatrixXd, VectorXd> add_set(const lp::Polytope& set, Eigen::Index columns) {
    const auto size = std::ssize(set.box);
    const std::vector<lp::Interval> own = coefficient_box(set);
    Eigen::MatrixXd map = Eigen::MatrixXd::Zero(size, columns);
    map.middleCols(std::ssize(box_), std::ssize(own)) =
        set.zonotope ? set.zonotope->generators : Eigen::MatrixXd::Identity(size, size);
    for (const auto& [normal, bound] : set.cuts) rows_.push_back({map.transpose() * normal, bound});
    box_.insert(box_.end(), own.begin(), own.end());
    return {map, set.zonotope ? set.zonotope->center : VectorXd::Zero(size)};
  }

  void descend() {
    if (sides_.size() == atoms_.size()) return record();
    const lp::HalfSpace& atom = atoms_[sides_.size()];
    for (const bool side : {false, true}) {
      rows_.push_back(side ? atom : lp::HalfSpace{-atom.normal, -atom.bound});
      sides_.push_back(side);
      // With a constant input all the planes may meet in one line, where the slack is 0.
      if (largest_slack(box_, rows_) > 1e-10) descend();
      sides_.pop_back();
      rows_.pop_back();
    }
  }

  void record() {
    Trace trace(model_.steps + 1);
    std::size_t next = 0;
    for (std::vector<bool>& values : trace) {
      for (const auto& proposition : model_.propositions) {
        std::map<const Predicate*, bool> side_of;
        for (const Predicate* leaf : proposition.predicate.leaves()) side_of[leaf] = sides_[next++];
        values.push_back(plain_truth(proposition.predicate,
                                     [&](const Predicate& leaf) { return side_of.at(&leaf); }));
      }
    }
    traces.insert(trace);
  }

  const reach::Model& model_;
  std::vector<lp::Interval> box_;
  std::vector<lp::HalfSpace> rows_;
  std::vector<lp::HalfSpace> atoms_;
  std::vector<bool> sides_;
};

}  // namespace

double largest_slack(const std::vector<lp::Interval>& box, const std::vector<lp::HalfSpace>& rows) {
  const int slack = static_cast<int>(box.size());
  ClpSimplex clp;
  clp.setLogLevel(0);
  clp.setPrimalTolerance(1e-9);
  clp.resize(0, slack + 1);
  std::vector<int> columns;
  for (const auto [low, high] : box) {
    columns.push_back(static_cast<int>(columns.size()));
    clp.setColumnBounds(columns.back(), low, high);
  }
  columns.push_back(slack);
  clp.setColumnBounds(slack, -1e6, 1e6);
  clp.setObjectiveCoefficient(slack, -1);
  for (const auto& [normal, bound] : rows) {
    std::vector<double> values(normal.begin(), normal.end());
    values.push_back(1);
    clp.addRow(slack + 1, columns.data(), values.data(), -COIN_DBL_MAX, bound);
  }
  if (rows.empty()) return 1e6;
  clp.primal();
  REQUIRE(clp.isProvenOptimal());
  return clp.getColSolution()[slack];
}

Eigen::MatrixXd random_matrix(Dice& dice, std::size_t rows, std::size_t columns, double size) {
  Eigen::MatrixXd matrix(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
  for (double& value : matrix.reshaped()) value = dice.between(-size, size);
  return matrix;
}

reach::Model random_system(Dice& dice) {
  const std::size_t n = 1 + dice.below(3);
  const std::size_t m = dice.below(3);
  const Eigen::MatrixXd a = random_matrix(dice, n, n);
  const Eigen::MatrixXd b = random_matrix(dice, n, m, 0.5);
  reach::Model model = reach::linear_system(a, b, random_matrix(dice, n, 1, 0.2));
  model.steps = 1 + dice.below(5);
  for (lp::Polytope* set : {&model.initial, &model.input_set}) {
    const std::size_t dimension = set == &model.initial ? n : m;
    while (set->box.size() < dimension) {
      set->box.push_back(dice.chance(0.15)
                             ? lp::Interval{}
                             : lp::Interval{dice.between(-1, 0), dice.between(0.1, 1)});
    }
    if (dimension > 0 && dice.chance(0.3))
      set->cuts.push_back({random_matrix(dice, dimension, 1), dice.between(0.05, 0.3)});
  }
  if (dice.chance(0.25)) model.input_mode = reach::InputMode::constant;
  return model;
}

void vary_sets(Dice& dice, reach::Model& model) {
  const auto zonotope = [&](std::size_t size) {
    return lp::Polytope::of(
        {random_matrix(dice, size, 1, 0.3), random_matrix(dice, size, 1 + dice.below(4), 0.4)});
  };
  if (dice.chance(0.6)) model.initial = zonotope(model.states.size());
  const std::size_t inputs = model.inputs.size();
  if (inputs > 0 && dice.chance(0.3)) model.input_set = zonotope(inputs);
  if (inputs == 0 || model.input_mode == reach::InputMode::constant) return;
  std::vector<reach::Phase> phases{{{}, model.input_set}};
  for (reach::Step step{1}; step <= model.steps; ++step) {
    if (dice.chance(0.4)) continue;
    lp::Polytope set;
    while (set.box.size() < inputs) {
      const double low = dice.between(-1, 0);
      set.box.push_back({low, dice.chance(0.3) ? low : dice.between(0.1, 1)});
    }
    if (dice.chance(0.3) && set.box[0].radius() > 0)
      set.cuts.push_back({VectorXd::Unit(std::ssize(set.box), 0), set.box[0].low + 0.05});
    phases.push_back({step, dice.chance(0.2) ? zonotope(inputs) : set});
  }
  model.set_input_schedule(phases);
}

Predicate random_constraint(Dice& dice, const reach::Model& model) {
  reach::Expression value{{}, dice.between(-0.3, 0.3)};
  for (std::size_t i = 0; i < model.states.size(); ++i)
    value.terms[{reach::Symbol::Kind::state, i}] = dice.between(-1, 1);
  return Predicate::at_most_zero(value);
}

std::set<Trace> all_traces(const reach::Model& model) {
  return TraceSearch(model).traces;
}

VectorXd plain_step(const reach::Model& model, reach::ModeId mode, const VectorXd& state,
                    const VectorXd& input) {
  const reach::Dynamics& dynamics = model.modes[mode].dynamics;
  const VectorXd push = dynamics.b * input + dynamics.c;
  const auto rate = [&](const VectorXd& at) -> VectorXd { return dynamics.a * at + push; };
  if (!model.dt) return rate(state);
  constexpr int strides = 16;
  const double h = *model.dt / strides;
  VectorXd x = state;
  for (int i = 0; i < strides; ++i) {
    const VectorXd k1 = rate(x);
    const VectorXd k2 = rate(x + h / 2 * k1);
    const VectorXd k3 = rate(x + h / 2 * k2);
    x += h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(x + h * k3));
  }
  return x;
}

std::vector<bool> after_blocking(const reach::Model& model) {
  std::vector<bool> values;
  for (const reach::detail::Event event : reach::detail::events_of(model))
    values.push_back(!event.value);
  return values;
}

Trace replay(const reach::Model& model, const reach::Execution& execution) {
  REQUIRE(plainly_inside(model.initial, execution.initial));
  Trace trace(model.steps + 1, after_blocking(model));
  PlainRun run{&model, execution.initial, model.initial_mode};
  for (reach::Step step;; ++step) {
    const bool has_input = static_cast<Eigen::Index>(step) < execution.inputs.rows();
    const VectorXd input =
        has_input ? VectorXd(execution.inputs.row(static_cast<Eigen::Index>(step))) : VectorXd();
    trace[step] = run.propositions(input);
    if (step == model.steps) return trace;
    REQUIRE(plainly_inside(model.inputs_at(step), input));
    const auto allowed = run.successors(input);
    REQUIRE(allowed.empty() == (execution.path.blocked_after == step));
    if (allowed.empty()) return trace;
    const auto jump = std::ranges::find(execution.path.jumps, step.next(), &reach::Jump::step);
    run = allowed.at(
        jump == execution.path.jumps.end() ? -1 : static_cast<std::ptrdiff_t>(jump->transition));
  }
}

Trace random_trace(const reach::Model& model, Dice& dice) {
  Trace trace(model.steps + 1, after_blocking(model));
  PlainRun run{&model, random_point(model.initial, dice), model.initial_mode};
  VectorXd input = random_point(model.inputs_at({}), dice);
  for (reach::Step step; step <= model.steps; ++step) {
    if (model.input_mode == reach::InputMode::varying)
      input = random_point(model.inputs_at(step), dice);
    trace[step] = run.propositions(input);
    const auto allowed = run.successors(input);
    if (allowed.empty()) break;
    run =
        std::next(allowed.begin(), static_cast<std::ptrdiff_t>(dice.below(allowed.size())))->second;
  }
  return trace;
}

reach::Model random_automaton(Dice& dice) {
  reach::Model model = random_system(dice);
  const std::size_t n = model.states.size();
  model.modes.resize(1 + dice.below(3), model.modes[0]);
  for (reach::Mode& mode : model.modes) {
    mode.name += std::to_string(&mode - model.modes.data());
    if (dice.chance(0.6)) mode.dynamics.a = random_matrix(dice, n, n).sparseView();
    if (dice.chance(0.6)) mode.invariant = random_constraint(dice, model);
  }
  model.transitions.resize(dice.below(4));
  for (reach::Transition& transition : model.transitions) {
    transition = {reach::ModeId{dice.below(model.modes.size())},
                  reach::ModeId{dice.below(model.modes.size())}};
    if (dice.chance(0.7)) transition.guard = random_constraint(dice, model);
    if (dice.chance(0.2))
      transition.guard = {reach::Predicate::Kind::any,
                          {!transition.guard, random_constraint(dice, model)}};
    for (std::size_t state = 0; state < n && dice.chance(0.5); ++state) {
      reach::Expression value = random_constraint(dice, model).expression;
      if (dice.chance(0.5)) value.terms.clear();
      if (!model.inputs.empty() && dice.chance(0.3))
        value.terms[{reach::Symbol::Kind::input, 0}] = 0.5;
      transition.reset.push_back({state, value});
    }
  }
  model.steps = std::min<std::size_t>(model.steps, 4);
  model.propositions = {
      {"p", random_constraint(dice, model)},
      {"there", reach::Predicate::in_mode(reach::ModeId{model.modes.size() - 1})}};
  model.set_specification(dice.chance(0.5) ? "G[0,steps] !p" : "G[0,steps] (there -> p)");
  return model;
}

std::string word_of(const Trace& trace, const std::vector<reach::Reading>& variables) {
  std::string word;
  for (const auto& [proposition, step] : variables) word += trace[step][proposition] ? '1' : '0';
  return word;
}

void check_witnesses(const star::Characterization& result) {
  star::Witnesses witness(result);
  for (const dd::Word& word : dd::words(result.words)) {
    CHECK(word_of(replay(*result.model, witness(word)), result.variables) == word.str());
  }
}

star::Characterization characterize_file(const std::string& relative,
                                         const star::Options& options) {
  return star::characterize(reach::read_model(project_file(relative)), options);
}

}  // namespace dodona::testing

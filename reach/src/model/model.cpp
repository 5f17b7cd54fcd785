#include <algorithm>
#include <utility>

#include <dodona/reach/model.hpp>

namespace dodona::reach {

bool Update::uses(Symbol::Kind kind) const {
  return std::ranges::any_of(reset, [&](const Assignment& one) { return one.value.uses(kind); }) ||
         std::ranges::any_of(kinks, [&](const Kink& one) {
           return one.argument.uses(kind) || (one.gated && one.gated->uses(kind));
         });
}

bool Model::has_kinks() const {
  return std::ranges::any_of(updates, [](const Update& one) { return !one.kinks.empty(); });
}

const std::string& Model::name_of(Symbol symbol) const {
  if (symbol.kind == Symbol::Kind::output) return outputs.at(symbol.index).name;
  return (symbol.kind == Symbol::Kind::state ? states : inputs).at(symbol.index);
}

std::vector<std::string> Model::proposition_names() const {
  std::vector<std::string> names;
  names.reserve(propositions.size());
  for (const Proposition& proposition : propositions) names.push_back(proposition.name);
  return names;
}

Expression Model::expand(const Expression& expression) const {
  return expression.substitute([&](Symbol symbol) {
    return symbol.kind == Symbol::Kind::output ? outputs.at(symbol.index).value
                                               : Expression::of(symbol);
  });
}

Predicate Model::expand(const Predicate& predicate) const {
  return predicate.substitute([&](Symbol symbol) { return expand(Expression::of(symbol)); });
}

bool Model::has_feedthrough() const {
  if (steps == 0 && jumps == Jumps::crossing && !inputs.empty() && !transitions.empty())
    return true;
  const auto reads_last = [&](const Update& update) {
    return update.due(Step{steps}) && update.uses(Symbol::Kind::input);
  };
  return std::ranges::any_of(updates, reads_last) ||
         std::ranges::any_of(propositions, [&](const Proposition& proposition) {
           return expand(proposition.predicate).uses(Symbol::Kind::input);
         });
}

void Model::set_unsafe(Predicate unsafe) {
  propositions = {{"p", std::move(unsafe)}};
  set_specification(never_p());
}

std::string Model::never_p() const {
  return overhang > 0 ? "G !p" : "G[0," + std::to_string(steps) + "] !p";
}

const lp::Polytope& Model::inputs_at(Step step) const {
  const auto next = std::ranges::upper_bound(input_schedule, step, {}, &Phase::from);
  return next == input_schedule.begin() ? input_set : std::prev(next)->set;
}

bool Model::has_input_cuts() const {
  return !input_set.cuts.empty() || std::ranges::any_of(input_schedule, [](const Phase& phase) {
    return !phase.set.cuts.empty();
  });
}

std::vector<Parameter> Model::ranges() const {
  std::vector<Parameter> found = parameters;
  std::erase_if(found, [](const Parameter& one) { return !one.range; });
  return found;
}

void Model::set_input_schedule(std::vector<Phase> phases) {
  input_schedule = std::move(phases);
  if (input_schedule.empty()) return;
  input_set = {input_schedule.front().set.box};
  for (const Phase& phase : input_schedule) {
    for (std::size_t i = 0; i < std::min(input_set.dimension(), phase.set.dimension()); ++i) {
      lp::Interval& side = input_set.box[i];
      side = {std::min(side.low, phase.set.box[i].low), std::max(side.high, phase.set.box[i].high)};
    }
  }
}

std::vector<std::string> numbered_names(std::string_view prefix, std::size_t count) {
  std::vector<std::string> names;
  for (std::size_t i = 1; i <= count; ++i) names.push_back(std::string(prefix) + std::to_string(i));
  return names;
}

Model linear_system(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b, const Eigen::VectorXd& c) {
  Model model;
  model.states = numbered_names("x", static_cast<std::size_t>(a.rows()));
  model.inputs = numbered_names("u", static_cast<std::size_t>(b.cols()));
  Dynamics dynamics{a.sparseView(), b.sparseView(), c};
  if (b.size() == 0) dynamics.b.resize(a.rows(), 0);
  if (c.size() == 0) dynamics.c.setZero(a.rows());
  // sparseView keeps NaN, so validate() still sees it.
  model.modes.push_back({"main", std::move(dynamics)});
  return model;
}

Threshold threshold_of(const Predicate& constraint) {
  const auto& terms = constraint.expression.terms;
  const bool from_above = terms.empty() || terms.begin()->second > 0;
  Expression quantity = constraint.expression.times(from_above ? 1 : -1);
  const double value = 0 - std::exchange(quantity.constant, 0);
  return {std::move(quantity), value, from_above};
}

}  // namespace dodona::reach

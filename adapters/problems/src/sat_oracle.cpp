#include <stdexcept>

#include <dodona/problems/sat_oracle.hpp>

#include "propagation.hpp"
#include "sat_solver.hpp"

namespace dodona::problems {

SatOracle::SatOracle(std::vector<dd::Clause> clauses, std::size_t count,
                     std::vector<dd::Variable> shown, std::stop_token stop, int most_conflicts)
    : clauses_(std::move(clauses)),
      count_(count),
      shown_(std::move(shown)),
      stop_(std::move(stop)),
      most_conflicts_(most_conflicts) {
  dd::detail::require_within({shown_}, count);
  std::vector<bool> kept(count);
  for (const dd::Variable variable : shown_) kept[variable] = true;
  solver_ = std::make_shared<detail::SatSolver>(detail::simplified(clauses_, count), kept, stop_);
}

bool SatOracle::feasible(State& state, dd::Decision decision) {
  if (!state.witness || (*state.witness)[shown_[decision.variable]] != decision.value)
    state.witness = model_with(state.prefix);
  return state.witness != nullptr;
}

bool SatOracle::accepts(const State& state) {
  return state.witness || model_with(state.prefix);
}

std::shared_ptr<const dd::Word> SatOracle::model_with(const std::vector<dd::Literal>& prefix) {
  const std::optional<bool> answer = solver_->solve(prefix, most_conflicts_);
  if (!answer) throw Stopped{};
  if (!*answer) return nullptr;
  auto model = std::make_shared<const dd::Word>(solver_->model());
  const auto is_kept = [&](dd::Literal one) { return (*model)[one.variable] == one.value; };
  if (!detail::satisfies(*model, clauses_) || !std::ranges::all_of(prefix, is_kept))
    throw std::logic_error("CaDiCaL gave a model that is none");
  return model;
}

}  // namespace dodona::problems

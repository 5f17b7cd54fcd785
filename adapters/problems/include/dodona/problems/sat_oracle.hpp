#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include <dodona/dd/cubes.hpp>
#include <dodona/dd/policies.hpp>

namespace dodona::problems {
namespace detail {
class SatSolver;
}

/// CaDiCaL as the feasibility oracle of dd::build_structural, for the projection of a formula.
/// That asks about each prefix of each word, so it suits few words, however many variables are
/// hidden. Every model that the solver gives is checked against the clauses.
class SatOracle {
public:
  struct State {
    std::vector<dd::Literal> prefix;
    std::shared_ptr<const dd::Word> witness;  ///< It answers for one of the two children.
  };

  /// Variable i of the diagram is shown[i], among the `count` of the formula. The build stops if a
  /// question takes more than `most_conflicts`, unless that is negative.
  SatOracle(std::vector<dd::Clause> clauses, std::size_t count, std::vector<dd::Variable> shown,
            std::stop_token stop = {}, int most_conflicts = -1);

  [[nodiscard]] std::size_t variable_count() const { return shown_.size(); }
  [[nodiscard]] static State root() { return {}; }
  void assign(State& state, dd::Decision decision) const {
    state.prefix.push_back({shown_[decision.variable], decision.value});
  }
  bool feasible(State& state, dd::Decision decision);
  bool accepts(const State& state);

  /// With a solver of its own, for another thread.
  [[nodiscard]] SatOracle fork() const {
    return {clauses_, count_, shown_, stop_, most_conflicts_};
  }

private:
  std::shared_ptr<const dd::Word> model_with(const std::vector<dd::Literal>& prefix);

  std::vector<dd::Clause> clauses_;
  std::size_t count_;
  std::vector<dd::Variable> shown_;
  std::stop_token stop_;
  int most_conflicts_;
  std::shared_ptr<detail::SatSolver> solver_;
};

}  // namespace dodona::problems

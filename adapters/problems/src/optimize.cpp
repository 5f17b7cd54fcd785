#include <stdexcept>

#include <dodona/dd/optimize.hpp>

#include "constraints.hpp"

namespace dodona::problems {
namespace {

const Objective& objective_of(const Problem& problem) {
  if (!problem.objective) throw InputError("the problem has no objective to optimise");
  return *problem.objective;
}

void check_solution(const Problem& problem, const dd::Assignment& solution,
                    const Integer& claimed) {
  const auto holds = [&](const pb::Row& row) {
    Integer sum;
    for (const auto& [coefficient, variable] : row.terms) sum += coefficient * solution[variable];
    return row.low.value_or(sum) <= sum && sum <= row.high.value_or(sum);
  };
  const Objective& objective = objective_of(problem);
  Integer value = objective.constant;
  for (std::size_t i = 0; i < solution.size(); ++i)
    value += objective.coefficients[i] * solution[i];
  if (value != claimed || !std::ranges::all_of(detail::as_program(problem).rows, holds))
    throw std::logic_error("the solution that was found does not pass its check");
}

dd::Optimum<Integer> branch_and_bound(const Problem& problem,
                                      const dd::SearchOptions<Integer>& options) {
  const Objective& objective = objective_of(problem);
  std::vector<Integer> gains;
  for (const Integer& one : objective.coefficients)
    gains.push_back(objective.maximize ? one : -one);
  const auto* graph = std::get_if<graphs::Graph>(&problem.constraints);
  const auto of_sets = [&](const auto& own) {
    std::vector<std::int64_t> weights;
    weights.reserve(gains.size());
    for (const Integer& gain : gains) weights.push_back(static_cast<std::int64_t>(gain));
    return graphs::heaviest_independent_set(*graph, weights, own);
  };
  const auto of_rows = [&](const auto& own) {
    return pb::maximize(detail::as_program(problem), gains, own);
  };
  const auto in_own_sense = [&](const Integer& gain) {
    return objective.constant + (objective.maximize ? gain : -gain);
  };
  const auto is_weight = [](const Integer& gain) { return abs(gain) <= graphs::largest_weight; };
  return graph != nullptr && std::ranges::all_of(gains, is_weight)
             ? dd::detail::search_as<std::int64_t>(options, of_sets, in_own_sense)
             : dd::detail::search_as<Integer>(options, of_rows, in_own_sense);
}

/// Tries for the whole diagram beside a search, within a number of nodes that grows with the
/// search's effort.
class WholeDiagram {
public:
  WholeDiagram(const Problem& problem, const dd::SearchOptions<Integer>& options)
      : problem_(problem), options_(options) {}

  /// Whether it is built now.
  bool try_if_due(const dd::Progress& effort) {
    if (built_ || nodes_ > most_nodes || effort.questions < questions_a_node() * nodes_)
      return built_.has_value();
    const dd::BuildOptions limits{.max_nodes = std::min(nodes_, options_.max_nodes),
                                  .stop = options_.stop};
    if (Chosen whole = solutions_in_any_order(problem_, limits); whole.built.complete())
      built_ = whole.built.diagram;
    nodes_ *= growth;
    return built_.has_value();
  }

  /// If the diagram is built, replaces what the search has found by its best word.
  void settle(dd::Optimum<Integer>& found) const {
    if (!built_) return;
    found = {.subproblems = found.subproblems, .questions = found.questions};
    if (const std::optional<Solution> best = best_of(problem_, *built_)) {
      found.value = found.bound = best->value;
      for (dd::Variable variable; variable < best->word.size(); ++variable)
        found.solution.push_back(best->word[variable] ? 1 : 0);
    }
  }

private:
  /// Where over a tenth of a graph's pairs are joined, the search has a strong bound and gets most
  /// of the time. Otherwise the two share it about equally.
  [[nodiscard]] std::size_t questions_a_node() const {
    const auto* graph = std::get_if<graphs::Graph>(&problem_.constraints);
    const std::size_t pairs = problem_.variable_count * problem_.variable_count / 2;
    return graph != nullptr && 10 * boost::num_edges(*graph) > pairs ? 32 : 1;
  }

  static constexpr std::size_t growth = 4;
  static constexpr std::size_t most_nodes = 1U << 22U;  ///< Beyond it, states can take gigabytes.

  const Problem& problem_;
  const dd::SearchOptions<Integer>& options_;
  std::size_t nodes_ = 1U << 16U;
  std::optional<dd::Diagram> built_;
};

}  // namespace

std::optional<Solution> best_of(const Problem& problem, const dd::Diagram& words) {
  const Objective& objective = objective_of(problem);
  const auto best = objective.maximize ? dd::maximum(words, objective.coefficients)
                                       : dd::minimum(words, objective.coefficients);
  if (!best) return std::nullopt;
  return Solution{best->word, best->weight + objective.constant};
}

dd::Optimum<Integer> optimize(const Problem& problem, const dd::SearchOptions<Integer>& options) {
  WholeDiagram whole(problem, options);
  dodona::detail::Budget budget({.stop = options.stop});
  dd::SearchOptions<Integer> watched = options;
  watched.stop = budget.token();
  watched.effort = [&](const dd::Progress& now) {
    if (options.effort) options.effort(now);
    if (whole.try_if_due(now)) budget.stop();
  };
  dd::Optimum<Integer> found = branch_and_bound(problem, watched);
  whole.settle(found);
  if (found.value) check_solution(problem, found.solution, *found.value);
  return found;
}

}  // namespace dodona::problems

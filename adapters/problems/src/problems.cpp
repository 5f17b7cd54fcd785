#include <stdexcept>

#include <dodona/dd/graph_order.hpp>
#include <dodona/dd/optimize.hpp>
#include <dodona/problems/problems.hpp>
#include <dodona/text/decode.hpp>

namespace dodona::problems {
namespace {

std::string extension_of(const std::filesystem::path& path) {
  return text::lowercase(path.extension().string());
}

pb::Program as_program(const Problem& problem) {
  if (const auto* given = std::get_if<pb::Program>(&problem.constraints)) return *given;
  pb::Program program{problem.variable_count};
  if (const auto* graph = std::get_if<graphs::Graph>(&problem.constraints)) {
    for (const auto edge : boost::make_iterator_range(boost::edges(*graph))) {
      program.rows.push_back({.terms = {{1, dd::Variable{boost::source(edge, *graph)}},
                                        {1, dd::Variable{boost::target(edge, *graph)}}},
                              .high = 1});
    }
    return program;
  }
  for (const dd::Clause& clause : std::get<std::vector<dd::Clause>>(problem.constraints)) {
    pb::Row& row = program.rows.emplace_back();
    for (const auto [variable, value] : clause) row.terms.push_back({value ? 1 : -1, variable});
    row.low = 1 - std::ranges::count(clause, false, &dd::Literal::value);
  }
  return program;
}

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
  if (value != claimed || !std::ranges::all_of(as_program(problem).rows, holds))
    throw std::logic_error("the solution that was found does not pass its check");
}

}  // namespace

bool is_problem_file(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".cnf" || extension == ".opb" || extension == ".clq" || extension == ".col";
}

Problem read_problem(const std::filesystem::path& path) {
  if (!is_problem_file(path))
    throw InputError({path.string()}, "the name must end in .cnf, .opb, .clq or .col");
  if (extension_of(path) == ".cnf") return parse_cnf(text::read_file(path), path.string());
  if (extension_of(path) == ".opb") return parse_opb(text::read_file(path), path.string());
  graphs::Graph graph = graphs::read_dimacs(path);
  const std::size_t count = boost::num_vertices(graph);
  return {count, std::move(graph), Objective{std::vector<Integer>(count, 1), 0, true}};
}

dd::Order banded_order(const Problem& problem) {
  dd::BandedOrder ordering;
  for (const pb::Row& row : as_program(problem).rows)
    std::ranges::transform(row.terms, std::back_inserter(ordering.scopes.emplace_back()),
                           &pb::Term::variable);
  return ordering(problem.variable_count);
}

dd::Built solutions(const Problem& problem, const dd::Order& order, const dd::BuildOptions& options,
                    Method method) {
  if (const auto* graph = std::get_if<graphs::Graph>(&problem.constraints))
    return graphs::independent_sets(*graph, order, options);
  const auto* clauses = std::get_if<std::vector<dd::Clause>>(&problem.constraints);
  if (clauses == nullptr || method == Method::layered || order.size() > dd::most_cube_variables ||
      options.max_width != dd::BuildOptions{}.max_width)
    return pb::solutions(as_program(problem), order, options);
  try {
    return {dd::satisfying(order, *clauses, {options.max_nodes, options.stop})};
  } catch (const dd::LimitReached& limit) {
    return {dd::Diagram::none(order), limit.outcome()};
  }
}

std::optional<Solution> best_of(const Problem& problem, const dd::Diagram& words) {
  const Objective& objective = objective_of(problem);
  const auto best = objective.maximize ? dd::maximum(words, objective.coefficients)
                                       : dd::minimum(words, objective.coefficients);
  if (!best) return std::nullopt;
  return Solution{best->word, best->weight + objective.constant};
}

dd::Optimum<Integer> optimize(const Problem& problem, const dd::SearchOptions<Integer>& options) {
  const Objective& objective = objective_of(problem);
  std::vector<Integer> gains;
  for (const Integer& one : objective.coefficients)
    gains.push_back(objective.maximize ? one : -one);
  const auto* graph = std::get_if<graphs::Graph>(&problem.constraints);
  const auto of_sets = [&](const auto& own) {
    return graphs::largest_independent_set(*graph, own);
  };
  const auto of_rows = [&](const auto& own) {
    return pb::maximize(as_program(problem), gains, own);
  };
  const auto in_own_sense = [&](const Integer& gain) {
    return objective.constant + (objective.maximize ? gain : -gain);
  };
  dd::Optimum<Integer> found = graph != nullptr && std::ranges::count(gains, 1) == std::ssize(gains)
                                   ? dd::detail::search_as<int>(options, of_sets, in_own_sense)
                                   : dd::detail::search_as<Integer>(options, of_rows, in_own_sense);
  if (found.value) check_solution(problem, found.solution, *found.value);
  return found;
}

}  // namespace dodona::problems

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <dodona/dd/cubes.hpp>
#include <dodona/graphs/graphs.hpp>
#include <dodona/pb/program.hpp>

/// 0/1 problems from the files in which they circulate. Variable i of a file is variable i - 1.
namespace dodona::problems {

using pb::Integer;

inline constexpr std::size_t most_variables = 1'000'000;

struct Objective {
  std::vector<Integer> coefficients;  ///< One for each variable.
  Integer constant = 0;
  bool maximize = false;
};

struct Problem {
  std::size_t variable_count = 0;
  /// A graph stands for its independent sets.
  std::variant<std::vector<dd::Clause>, pb::Program, graphs::Graph> constraints{};
  std::optional<Objective> objective{};
};

/// Whether its name ends in .cnf, .opb, .clq or .col.
bool is_problem_file(const std::filesystem::path& path);
/// These throw InputError with the line and the cause.
Problem read_problem(const std::filesystem::path& path);
Problem parse_cnf(std::string_view content, const std::string& source);
Problem parse_opb(std::string_view content, const std::string& source);

/// Keeps the variables of each constraint close together.
dd::Order banded_order(const Problem& problem);

enum class Method {
  quickest,  ///< Clauses are conjoined, unless there is a width limit or too many variables.
  layered    ///< Always by the layered builder, whose merges can be measured.
};

dd::Built solutions(const Problem& problem, const dd::Order& order,
                    const dd::BuildOptions& options = {}, Method method = Method::quickest);

struct Solution {
  dd::Word word;
  Integer value;
};

/// By the objective, which there must be. Nothing if `words` is empty.
std::optional<Solution> best_of(const Problem& problem, const dd::Diagram& words);

/// By branch and bound, in the objective's own sense. The solution is checked against the
/// constraints. Throws InputError if there is no objective.
dd::Optimum<Integer> optimize(const Problem& problem,
                              const dd::SearchOptions<Integer>& options = {});

}  // namespace dodona::problems

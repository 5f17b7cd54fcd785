#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <boost/multiprecision/cpp_dec_float.hpp>

#include <dodona/dd/cubes.hpp>
#include <dodona/graphs/graphs.hpp>
#include <dodona/pb/program.hpp>
#include <dodona/problems/options.hpp>

/// 0/1 problems from the files in which they circulate. Variable i of a file is variable i - 1.
namespace dodona::problems {

using pb::Integer;
/// 50 decimal digits, and an exponent that no product of weights exhausts.
using Weight = boost::multiprecision::number<boost::multiprecision::cpp_dec_float<50>,
                                             boost::multiprecision::et_off>;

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
  /// The variables that the file asks for, in rising order, if not all. See `projection`.
  std::optional<std::vector<dd::Variable>> shown{};
  std::vector<std::array<Weight, 2>> weights{};  ///< By variable and value, or none.
  std::vector<std::string> names{};              ///< By variable, or none.
  std::vector<std::string> warnings{};           ///< From reading it.
  /// What a preprocessor has taken out of the count, which is this times the diagram's.
  Integer multiplier = 1;
  Weight weight_multiplier = 1;  ///< The same for the weighted count.
  /// The last so many variables are the reader's own, for parities and `!=`. They are never shown.
  std::size_t auxiliary = 0;
};

/// These throw InputError with the line and the cause. The path "-" is standard input.
Problem read_problem(const std::filesystem::path& path);
Problem read_problem(const std::filesystem::path& path, const ReadOptions& options);
Problem parse_cnf(std::string_view content, const std::string& source);
Problem parse_opb(std::string_view content, const std::string& source);

/// The name, or else the number, of each variable that is shown.
std::vector<std::string> labels(const Problem& problem);

/// For dd::TreeOrder and dd::ForceOrder. A formula's are those that unit propagation leaves.
dd::Scopes scopes(const Problem& problem);
/// Keeps the variables of each constraint close together.
dd::Order banded_order(const Problem& problem);

/// Over all the variables, shown or not.
dd::Built solutions(const Problem& problem, const dd::Order& order,
                    const dd::BuildOptions& options = {}, Method method = Method::quickest);

struct Chosen {
  dd::Built built;
  std::string ordering;  ///< default, tree, force or banded.
};

/// In the file's order if that needs few nodes, or under a width limit. Otherwise a formula is
/// simplified with CaDiCaL, and several orders race. The same one always wins.
Chosen solutions_in_any_order(const Problem& problem, const dd::BuildOptions& options = {},
                              Method method = Method::quickest);

/// `words` cut down to the variables that are shown. Throws dd::LimitReached.
dd::Diagram projection(const Problem& problem, const dd::Diagram& words,
                       const dd::Limits& limits = {});

/// Of a diagram from `projection`.
Weight weighted_count(const Problem& problem, const dd::Diagram& projected);

struct Solution {
  dd::Word word;
  Integer value;
};

/// By the objective, which there must be. Nothing if `words` is empty.
std::optional<Solution> best_of(const Problem& problem, const dd::Diagram& words);

/// By branch and bound, or from the whole diagram if that ends first, in the objective's own sense.
/// The solution is checked against the constraints. Throws InputError if there is no objective.
dd::Optimum<Integer> optimize(const Problem& problem,
                              const dd::SearchOptions<Integer>& options = {});

}  // namespace dodona::problems

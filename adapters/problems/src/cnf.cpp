#include <dodona/problems/problems.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::problems {
namespace {

/// Returns the number of clauses that the line declares.
std::size_t read_header(const std::vector<std::string_view>& fields, const Origin& origin,
                        Problem& problem) {
  const bool shaped = fields.size() == 4 && fields[0] == "p" && fields[1] == "cnf";
  const auto variables = shaped ? text::parse_count(fields[2]) : std::nullopt;
  const auto clauses = shaped ? text::parse_count(fields[3]) : std::nullopt;
  if (!variables || !clauses) throw InputError(origin, "expected 'p cnf VARIABLES CLAUSES'");
  if (*variables > most_variables)
    throw InputError(origin,
                     "there may be at most " + std::to_string(most_variables) + " variables");
  problem.variable_count = *variables;
  return *clauses;
}

/// Nothing for the 0 that ends a clause.
std::optional<dd::Literal> literal_of(std::string_view field, std::size_t variables,
                                      const Origin& origin) {
  const bool negated = field.starts_with('-');
  const auto number = text::parse_count(field.substr(negated ? 1 : 0));
  if (!number) throw InputError(origin, text::quote(field) + " is not a literal, such as 3 or -3");
  if (*number > variables) {
    throw InputError(origin, "the variable " + std::to_string(*number) + " is past the " +
                                 std::to_string(variables) + " that are declared");
  }
  return *number == 0 ? std::nullopt
                      : std::optional(dd::Literal{dd::Variable{*number - 1}, !negated});
}

}  // namespace

Problem parse_cnf(std::string_view content, const std::string& source) {
  Problem problem;
  std::optional<std::size_t> declared;
  std::vector<dd::Clause> clauses;
  dd::Clause clause;
  Origin origin{source};
  const std::string plain =
      text::lowercase(text::replace_all(text::replace_all(content, "\u00A0", " "), "\u2212", "-"));
  for (const std::string_view line : text::split(plain, '\n')) {
    ++origin.line;
    const auto fields = text::fields(line);
    if (fields.empty() || fields[0].starts_with('c')) continue;
    if (fields[0].starts_with('%')) break;
    if (!declared) {
      declared = read_header(fields, origin, problem);
      continue;
    }
    for (const std::string_view field : fields) {
      if (const auto literal = literal_of(field, problem.variable_count, origin)) {
        clause.push_back(*literal);
      } else if (!clause.empty() || clauses.size() < *declared) {  // Some files end on a spare 0.
        clauses.push_back(std::exchange(clause, {}));
      }
    }
  }
  if (!declared) throw InputError({source}, "there is no line 'p cnf VARIABLES CLAUSES'");
  if (!clause.empty()) clauses.push_back(std::move(clause));
  if (clauses.size() < *declared) {
    throw InputError({source}, std::to_string(*declared) + " clauses are declared, but only " +
                                   std::to_string(clauses.size()) + " are listed");
  }
  problem.constraints = std::move(clauses);
  return problem;
}

}  // namespace dodona::problems

#include <algorithm>

#include <dodona/problems/problems.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::problems {
namespace {

/// The number after `key` in a comment such as "* #variable= 20 #constraint= 5".
std::size_t declared_in(std::string_view comment, std::string_view key) {
  const std::size_t at = comment.find(key);
  if (at == std::string_view::npos) return 0;
  const auto fields = text::fields(comment.substr(at + key.size()));
  return fields.empty() ? 0 : text::parse_count(fields[0]).value_or(0);
}

/// Adds a row by which `equation` fails: its sum is greater if `above` is 1, and less if it is 0.
void add_unequal(pb::Program& program, const pb::Row& equation, dd::Variable above) {
  const Integer limit = equation.low.value_or(0);
  Integer reach = abs(limit) + 1;
  for (const pb::Term& term : equation.terms) reach += abs(term.coefficient);
  pb::Row& row = program.rows.emplace_back(pb::Row{equation.terms, limit + 1 - reach, limit - 1});
  row.terms.push_back({-reach, above});
}

class OpbReader {
public:
  OpbReader(std::string_view content, const std::string& source)
      : rest_(content), origin_{source, 1} {}

  Problem read() {
    pb::Program program;
    std::optional<Sum> goal;
    bool maximize = false;
    for (skip(); !rest_.empty(); skip()) {
      const bool maximal = take("max:");
      if (maximal || take("min:")) {
        if (goal) fail("there is a second objective");
        maximize = maximal;
        goal = sum();
      } else {
        read_row(program);
      }
      if (!take(";")) expected("';'");
    }
    const std::size_t listed = program.rows.size() + unequal_.size();
    if (listed == 0 && !goal && declared_variables_ == 0)
      throw InputError({origin_.source}, "has no constraint and no objective");
    if (listed < declared_rows_) {
      throw InputError({origin_.source}, std::to_string(declared_rows_) +
                                             " constraints are declared, but only " +
                                             std::to_string(listed) + " are listed");
    }
    Problem problem = numbered(std::move(program));
    if (!goal) return problem;
    Objective& objective = problem.objective.emplace(
        Objective{std::vector<Integer>(problem.variable_count), goal->constant, maximize});
    for (const auto& [coefficient, variable] : goal->terms)
      objective.coefficients[renumbered(variable)] += coefficient;
    return problem;
  }

private:
  struct Sum {
    std::vector<pb::Term> terms;
    Integer constant;
  };

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(origin_, cause); }
  [[noreturn]] void expected(const std::string& what) const {
    fail("expected " + what + ", but " +
         (rest_.empty() ? "the file ends"
                        : "found " + text::quote(rest_.substr(0, rest_.find_first_of(" \n")))));
  }

  /// Passes white space and comments.
  void skip() {
    for (; !rest_.empty(); rest_.remove_prefix(1)) {
      if (line_begins_ && rest_[0] == '*') {
        const std::string_view comment = rest_.substr(0, rest_.find('\n'));
        declared_rows_ = std::max(declared_rows_, declared_in(comment, "#constraint="));
        declared_variables_ =
            std::max(declared_variables_, checked(declared_in(comment, "#variable=")));
        rest_.remove_prefix(comment.size() - 1);
      } else if (rest_[0] == '\n') {
        ++origin_.line;
        line_begins_ = true;
      } else if (rest_[0] != ' ' && rest_[0] != '\t') {
        line_begins_ = false;
        return;
      }
    }
  }

  bool take(std::string_view token) {
    skip();
    const bool found = rest_.starts_with(token);
    if (found) rest_.remove_prefix(token.size());
    return found;
  }

  /// Empty if there are none.
  std::string_view digits() {
    const std::string_view found = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(found.size());
    return found;
  }

  std::optional<Integer> number() {
    constexpr std::size_t most_digits = 1000;
    skip();
    const std::string_view found = digits();
    if (found.empty()) return std::nullopt;
    if (rest_.starts_with('.') || rest_.starts_with(','))
      fail("coefficients must be whole numbers");
    if (found.size() > most_digits) fail("a number may have at most 1000 digits");
    Integer value;
    for (const char digit : found) value = 10 * value + (digit - '0');
    return value;
  }

  /// 0 if there is none.
  int sign() {
    if (take("+")) return 1;
    return take("-") || take("\u2212") ? -1 : 0;
  }

  [[nodiscard]] std::size_t checked(std::size_t count) const {
    if (count > most_variables)
      fail("there may be at most " + std::to_string(most_variables) + " variables");
    return count;
  }

  /// The number after an x, as it is written.
  dd::Variable index() {
    const std::optional<std::size_t> written = text::parse_count(digits());
    if (!written) fail("variables are called x1, x2, ...");
    highest_ = std::max(highest_, checked(*written));
    from_zero_ = from_zero_ || *written == 0;
    return dd::Variable{*written};
  }

  Sum sum() {
    Sum total;
    while (true) {
      const int signum = sign();
      const std::optional<Integer> size = number();
      const bool times = take("*");
      const bool negated = take("~");
      if (!take("x")) {
        if (signum != 0 || size || times || negated) expected("a variable, such as x1");
        return total;
      }
      if (signum == 0 && !size && !total.terms.empty())
        fail("a product of variables is not linear");
      const dd::Variable variable = index();
      const Integer coefficient = (signum < 0 ? -1 : 1) * size.value_or(1);
      total.terms.push_back({negated ? -coefficient : coefficient, variable});
      if (negated) total.constant += coefficient;
    }
  }

  void read_row(pb::Program& program) {
    constexpr std::array<std::string_view, 7> relations{">=", "<=", "!=", "==", "=", ">", "<"};
    Sum left = sum();
    const auto* const relation =
        std::ranges::find_if(relations, [&](std::string_view one) { return take(one); });
    if (relation == relations.end()) expected("a term, or a comparison such as '>='");
    const int signum = sign();
    const std::optional<Integer> size = number();
    if (!size) expected("a whole number");
    const Integer limit = (signum < 0 ? -*size : *size) - left.constant;
    pb::Row made{std::move(left.terms)};
    if (!relation->starts_with('<')) made.low = limit + (*relation == ">" ? 1 : 0);
    if (!relation->starts_with('>')) made.high = limit - (*relation == "<" ? 1 : 0);
    (*relation == "!=" ? unequal_ : program.rows).push_back(std::move(made));
  }

  [[nodiscard]] dd::Variable renumbered(dd::Variable written) const {
    return dd::Variable{written - (from_zero_ ? 0 : 1)};
  }

  /// With the variables counted from 0, and after them a hidden one for each !=.
  Problem numbered(pb::Program program) {
    for (std::vector<pb::Row>* rows : {&program.rows, &unequal_}) {
      for (pb::Row& row : *rows) {
        for (pb::Term& term : row.terms) term.variable = renumbered(term.variable);
      }
    }
    const std::size_t own = std::max(declared_variables_, highest_ + (from_zero_ ? 1 : 0));
    program.variable_count = own;
    for (const pb::Row& equation : unequal_)
      add_unequal(program, equation, dd::Variable{program.variable_count++});
    Problem problem{checked(program.variable_count)};
    problem.constraints = std::move(program);
    for (std::size_t i = 0; from_zero_ && i < problem.variable_count; ++i)
      problem.names.push_back("x" + std::to_string(i));
    if (!unequal_.empty()) {
      std::vector<dd::Variable>& shown = problem.shown.emplace();
      while (shown.size() < own) shown.emplace_back(shown.size());
    }
    return problem;
  }

  std::string_view rest_;
  Origin origin_;
  bool line_begins_ = true;
  std::vector<pb::Row> unequal_;  ///< The rows with !=, as equations.
  bool from_zero_ = false;
  std::size_t highest_ = 0;
  std::size_t declared_variables_ = 0;
  std::size_t declared_rows_ = 0;
};

}  // namespace

Problem parse_opb(std::string_view content, const std::string& source) {
  return OpbReader(text::lowercase(text::replace_all(content, "\u00A0", " ")), source).read();
}

}  // namespace dodona::problems

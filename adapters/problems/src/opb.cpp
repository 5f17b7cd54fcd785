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
        program.rows.push_back(row());
      }
      if (!take(";")) expected("';'");
    }
    if (program.rows.empty() && !goal && variables_ == 0)
      throw InputError({origin_.source}, "has no constraint and no objective");
    if (program.rows.size() < declared_rows_) {
      throw InputError({origin_.source}, std::to_string(declared_rows_) +
                                             " constraints are declared, but only " +
                                             std::to_string(program.rows.size()) + " are listed");
    }
    program.variable_count = variables_;
    Problem problem{variables_, std::move(program)};
    if (!goal) return problem;
    Objective& objective = problem.objective.emplace(
        Objective{std::vector<Integer>(variables_), goal->constant, maximize});
    for (const auto& [coefficient, variable] : goal->terms)
      objective.coefficients[variable] += coefficient;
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
        include(declared_in(comment, "#variable="));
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

  void include(std::size_t count) {
    if (count > most_variables)
      fail("there may be at most " + std::to_string(most_variables) + " variables");
    variables_ = std::max(variables_, count);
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
      const std::size_t index = text::parse_count(digits()).value_or(0);
      if (index == 0) fail("variables are called x1, x2, ...");
      include(index);
      const Integer coefficient = (signum < 0 ? -1 : 1) * size.value_or(1);
      total.terms.push_back({negated ? -coefficient : coefficient, dd::Variable{index - 1}});
      if (negated) total.constant += coefficient;
    }
  }

  pb::Row row() {
    Sum left = sum();
    const bool at_least = take(">=");
    const bool at_most = !at_least && take("<=");
    if (!at_least && !at_most && !take("=")) expected("a term, '>=', '<=' or '='");
    const int signum = sign();
    const std::optional<Integer> size = number();
    if (!size) expected("a whole number");
    const Integer limit = (signum < 0 ? -*size : *size) - left.constant;
    pb::Row made{std::move(left.terms)};
    if (!at_most) made.low = limit;
    if (!at_least) made.high = limit;
    return made;
  }

  std::string_view rest_;
  Origin origin_;
  bool line_begins_ = true;
  std::size_t variables_ = 0;
  std::size_t declared_rows_ = 0;
};

}  // namespace

Problem parse_opb(std::string_view content, const std::string& source) {
  return OpbReader(text::lowercase(text::replace_all(content, "\u00A0", " ")), source).read();
}

}  // namespace dodona::problems

#include <algorithm>
#include <bit>

#include <dodona/problems/problems.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "annotations.hpp"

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

/// How many digits half of a parity's sum can have.
std::size_t digits_of_half(const pb::Row& parity) {
  return static_cast<std::size_t>(std::bit_width(parity.terms.size() / 2));
}

/// Adds a row by which the sum of `parity` is its bound plus twice a binary number, whose digits
/// are the variables from `first` on.
void add_parity(pb::Program& program, pb::Row parity, std::size_t first) {
  const std::size_t digits = digits_of_half(parity);
  for (std::size_t i = 0; i < digits; ++i)
    parity.terms.push_back({-(Integer(2) << i), dd::Variable{first + i}});
  program.rows.push_back(std::move(parity));
}

class OpbReader {
public:
  OpbReader(std::string_view content, const std::string& source, const ReadOptions& options)
      : rest_(content), origin_{source, 1}, options_(options) {}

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
    if (listed + parities_.size() == 0 && !goal && declared_variables_ == 0)
      throw InputError({origin_.source}, "has no constraint and no objective");
    Problem problem = numbered(std::move(program));
    if (declared_rows_ > 0 && declared_rows_ != listed + parities_.size())
      detail::check_declared(declared_rows_, listed, "constraints", origin_.source, options_,
                             problem);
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

  void read_comment(std::string_view comment) {
    declared_rows_ = std::max(declared_rows_, declared_in(comment, "#constraint="));
    declared_variables_ =
        std::max(declared_variables_, checked(declared_in(comment, "#variable=")));
    const std::vector<std::string_view> words = text::fields(comment.substr(1), " \t;");
    if (words.size() > 1 && words[0] == "xor" &&
        words[1].find_first_of("0123456789") != std::string_view::npos)
      return read_parity(std::span(words).subspan(1));
    comments_.push_back({comment, origin_});
  }

  /// "x1 x2 1" says that the sum is odd, and "x1 x2 0" that it is even.
  void read_parity(std::span<const std::string_view> words) {
    const std::string form = "a line '* xor' lists variables and then 0 or 1, as in * xor x1 x2 1";
    if (words.back() != "0" && words.back() != "1") fail(form);
    bool odd = words.back() == "1";
    pb::Row& row = parities_.emplace_back();
    for (std::string_view word : words.first(words.size() - 1)) {
      odd ^= word.starts_with('~');
      word.remove_prefix(word.starts_with('~') ? 1 : 0);
      if (!word.starts_with('x')) fail(form);
      row.terms.push_back({1, variable_called(word.substr(1))});
    }
    row.low = row.high = odd ? 1 : 0;
  }

  /// Passes white space and comments.
  void skip() {
    for (; !rest_.empty(); rest_.remove_prefix(1)) {
      if (line_begins_ && rest_[0] == '*') {
        const std::string_view comment = rest_.substr(0, rest_.find('\n'));
        read_comment(comment);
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
  dd::Variable variable_called(std::string_view number) {
    const std::optional<std::size_t> written = text::parse_count(number);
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
      const dd::Variable variable = variable_called(digits());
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

  /// With the variables counted from 0, and after them hidden ones for each != and each parity.
  Problem numbered(pb::Program program) {
    for (std::vector<pb::Row>* rows : {&program.rows, &unequal_, &parities_}) {
      for (pb::Row& row : *rows) {
        for (pb::Term& term : row.terms) term.variable = renumbered(term.variable);
      }
    }
    Problem problem{std::max(declared_variables_, highest_ + (from_zero_ ? 1 : 0))};
    detail::annotate(problem, comments_, options_.projection);
    if (from_zero_ && (problem.shown || !problem.weights.empty()))
      throw InputError({origin_.source},
                       "with a projection or weights, the variables must count from x1");
    for (std::size_t i = 0; from_zero_ && i < problem.variable_count; ++i)
      problem.names.push_back("x" + std::to_string(i));
    for (const pb::Row& equation : unequal_) {
      add_unequal(program, equation, dd::Variable{problem.variable_count});
      detail::add_auxiliary(problem, 1);
    }
    for (const pb::Row& parity : parities_) {
      add_parity(program, parity, problem.variable_count);
      detail::add_auxiliary(problem, digits_of_half(parity));
    }
    program.variable_count = checked(problem.variable_count);
    problem.constraints = std::move(program);
    return problem;
  }

  std::string_view rest_;
  Origin origin_;
  const ReadOptions& options_;
  bool line_begins_ = true;
  std::vector<detail::Line> comments_;
  std::vector<pb::Row> parities_;  ///< Each sum is its bound, modulo 2.
  std::vector<pb::Row> unequal_;   ///< The rows with !=, as equations.
  bool from_zero_ = false;
  std::size_t highest_ = 0;
  std::size_t declared_variables_ = 0;
  std::size_t declared_rows_ = 0;
};

}  // namespace

Problem parse_opb(std::string_view content, const std::string& source) {
  return detail::parse_opb(content, source, {});
}

Problem detail::parse_opb(std::string_view content, const std::string& source,
                          const ReadOptions& options) {
  return OpbReader(text::lowercase(text::replace_all(content, "\u00A0", " ")), source, options)
      .read();
}

}  // namespace dodona::problems

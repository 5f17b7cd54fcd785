#include "annotations.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::problems::detail {
namespace {

using Fields = std::span<const std::string_view>;

/// A decimal or a fraction, with all its digits.
Weight weight_of(std::string_view field, const Origin& origin) {
  const auto is_decimal = [](std::string_view part) {
    constexpr std::size_t longest_exponent = 6;  // With the e and its sign.
    return part.find_first_not_of("0123456789+-.e") == std::string_view::npos &&
           part.size() - std::min(part.find('e'), part.size()) <= longest_exponent &&
           std::isfinite(text::parse_number(part).value_or(NAN));
  };
  const std::vector<std::string_view> parts = text::split(field, '/');
  if (parts.size() <= 2 && std::ranges::all_of(parts, is_decimal)) {
    const Weight below = parts.size() == 2 ? Weight(std::string(parts[1])) : Weight(1);
    if (below != 0) return Weight(std::string(parts[0])) / below;
  }
  throw InputError(origin, text::quote(field) + " is not a weight, such as 0.25 or 1/4");
}

/// A whole number, perhaps as a power such as 2**10.
std::optional<Integer> integer_of(std::string_view field) {
  constexpr std::size_t most_digits = 400'000;  // More than 2^most_variables has.
  const std::size_t sign = std::min(field.find("**"), field.find('^'));
  const std::string_view base = field.substr(0, sign);
  const auto exponent = sign == std::string_view::npos
                            ? 1
                            : text::parse_count(field.substr(field.find_last_of("*^") + 1));
  if (base.empty() || base.find_first_not_of("0123456789") != std::string_view::npos || !exponent ||
      *exponent > most_variables ||
      base.size() * std::max<std::size_t>(*exponent / 3, 1) > most_digits)
    return std::nullopt;
  const std::string digits(base.substr(std::min(base.find_first_not_of('0'), base.size() - 1)));
  return pow(Integer(digits), static_cast<unsigned>(*exponent));
}

bool is_number(std::string_view field) {
  return text::parse_number(field.substr(0, field.find('/'))).has_value();
}

/// The words of a line, which are taken from the front.
struct Words {
  Fields rest;

  bool take(std::initializer_list<std::string_view> words) {
    const bool found =
        rest.size() >= words.size() && std::ranges::equal(words, rest.first(words.size()));
    if (found) rest = rest.subspan(words.size());
    return found;
  }
  /// The same, where a comment may merely begin with such words.
  bool take_before_number(std::initializer_list<std::string_view> words) {
    return rest.size() > words.size() && is_number(rest[words.size()]) && take(words);
  }
  /// Whether a keyword is left, and then a list of numbers that ends in 0.
  [[nodiscard]] bool is_directive() const {
    return rest.size() > 2 && rest.back() == "0" && std::ranges::all_of(rest.subspan(1), is_number);
  }
};

class Annotations {
public:
  Annotations(Problem& problem, bool projection) : problem_(problem), projection_(projection) {}

  void read(const Line& line) {
    const std::string lower = text::lowercase(line.text);
    const std::vector<std::string_view> all = text::fields(lower, " \t:");
    Words words{all};
    const bool comment = words.take({"c"}) || words.take({"*"});
    if (!comment && words.take({"w"})) return weigh(words.rest, true, line.origin);
    if (comment && read_directive(words, all[0] == "c", line.origin)) return;
    if (!comment || words.take({"p"})) {
      // Ganak's optional projection changes no count, and a header may be commented out.
      if (words.is_directive() && words.rest[0] != "optshow" && words.rest[0] != "cnf")
        throw InputError(line.origin, "a line " + text::quote(words.rest[0]) +
                                          " may change what is counted, and is not supported");
    } else if (const auto spaced = text::fields(line.text); spaced.size() > 2 && all[0] == "c") {
      name(spaced[1], text::trim({spaced[2].data(), line.text.data() + line.text.size()}));
    }
  }

  void finish() {
    const std::size_t count = problem_.variable_count;
    choose_projection();
    // A few comments that begin with a number are prose.
    for (std::size_t i = 0; 2 * names_.size() > count && i < count; ++i)
      problem_.names.push_back(names_.contains(i) ? names_[i] : std::to_string(i + 1));
    if (weights_.empty() && !task_.starts_with('w') && !task_.starts_with("pw") && !fractional_)
      return;
    const Weight unlisted = cachet_ ? Weight(1) / 2 : Weight(1);
    problem_.weights.assign(count, {unlisted, unlisted});
    for (const auto& [variable, given] : weights_) {
      for (const std::size_t value : {0U, 1U}) {
        const Weight other = given[1 - value].value_or(-1);
        problem_.weights[variable][value] =
            given[value].value_or(other >= 0 && other <= 1 ? Weight(1 - other) : Weight(1));
      }
    }
    if (w_lines_ && weights_.size() < count) {
      problem_.warnings.push_back("only " + std::to_string(weights_.size()) +
                                  " variables have a weight; both literals of each other weigh " +
                                  (cachet_ ? "0.5, as in Cachet" : "1"));
    }
  }

private:
  /// False if the comment says nothing about the count.
  bool read_directive(Words words, bool dimacs, const Origin& origin) {
    if (words.take({"p", "show"})) {
      list(words.rest, origin, shown_);
    } else if (words.take_before_number({"ind"})) {
      list(words.rest, origin, support_);
    } else if (words.take({"p", "weight"}) || (!dimacs && words.take_before_number({"w"}))) {
      weigh(words.rest, false, origin);
    } else if (words.take_before_number({"weights"})) {
      weigh_all(words.rest, origin);
    } else if (words.take({"must", "multiply", "by"}) && !words.rest.empty() &&
               std::isdigit(static_cast<unsigned char>(words.rest[0].back())) != 0) {
      multiply(words.rest, origin);
    } else if (words.rest.size() == 2 && words.take({"t"}) &&
               words.rest[0].find("mc") != std::string_view::npos) {
      set_task(words.rest[0], origin);
    } else {
      return false;
    }
    return true;
  }

  void list(Fields fields, const Origin& origin,
            std::optional<std::set<dd::Variable>>& into) const {
    if (!projection_) return;
    if (!into) into.emplace();
    for (const std::string_view field : fields) {
      const auto literal = literal_of(field, problem_.variable_count, origin);
      if (literal && !literal->value)
        throw InputError(origin, "a projection lists variables, and not " + text::quote(field));
      if (literal) into->insert(literal->variable);
    }
  }

  void set_task(std::string_view task, const Origin& origin) {
    if (std::ranges::count(std::array{"mc", "wmc", "pmc", "pwmc", "wpmc"}, task) == 0)
      throw InputError(origin,
                       "the task " + text::quote(task) + " is none of mc, wmc, pmc and pwmc");
    if (!task_.empty() && task_ != task)
      throw InputError(origin, "this task differs from the first");
    task_ = task;
  }

  /// The task outranks `c p show`, and that outranks `c ind`, which may be only a hint to a solver.
  void choose_projection() {
    const bool projected = task_.find('p') != std::string::npos;
    if (!task_.empty() && !projected) {
      if (shown_)
        problem_.warnings.push_back("the task " + task_ +
                                    " has no projection, so 'c p show' is not used");
      return;
    }
    if (!shown_) shown_ = support_;
    if (!shown_ && projected && projection_) shown_.emplace();
    if (shown_) problem_.shown.emplace(shown_->begin(), shown_->end());
  }

  void multiply(Fields fields, const Origin& origin) {
    if (fields.size() > 2 || (fields.size() == 2 && fields[1] != "0"))
      throw InputError(origin, "expected one multiplier, such as 8 or 2**3");
    const std::optional<Integer> whole = integer_of(fields[0]);
    problem_.multiplier *= whole.value_or(1);
    problem_.weight_multiplier *= whole ? Weight(*whole) : weight_of(fields[0], origin);
    if (whole) return;
    fractional_ = true;
    problem_.warnings.push_back(
        origin.locate("this multiplier is no whole number, so only the weighted count takes it"));
  }

  void weigh(Fields fields, bool w_line, const Origin& origin) {
    const bool shaped = fields.size() == 2 || (fields.size() == 3 && fields[2] == "0");
    const auto literal =
        shaped ? literal_of(fields[0], problem_.variable_count, origin) : std::nullopt;
    if (!literal) throw InputError(origin, "expected a literal and its weight");
    const Weight weight = weight_of(fields[1], origin);
    auto& given = weights_[literal->variable];
    w_lines_ = w_lines_ || w_line;
    cachet_ = cachet_ || (w_line && fields.size() == 2 && literal->value);
    // In Cachet's format this marks a variable that has no weight.
    if (w_line && fields.size() == 2 && weight == -1) return;
    if (given[literal->value ? 1 : 0].value_or(weight) != weight)
      throw InputError(origin, "the literal " + std::string(fields[0]) + " has a second weight");
    given[literal->value ? 1 : 0] = weight;
  }

  void weigh_all(Fields fields, const Origin& origin) {
    if (fields.size() != 2 * problem_.variable_count) {
      throw InputError(origin, "expected " + std::to_string(2 * problem_.variable_count) +
                                   " weights, for the literals 1, -1, 2, -2 and so on");
    }
    for (std::size_t i = 0; i < fields.size(); ++i)
      weights_[i / 2][1 - i % 2] = weight_of(fields[i], origin);
  }

  /// A $ marks an auxiliary variable.
  void name(std::string_view number, std::string_view given) {
    if (number.ends_with('$')) number.remove_suffix(1);
    const std::size_t variable = text::parse_count(number).value_or(0) - 1;
    if (variable < problem_.variable_count) names_[variable] = given;
  }

  Problem& problem_;
  bool projection_;
  std::optional<std::set<dd::Variable>> shown_;
  std::optional<std::set<dd::Variable>> support_;
  std::string task_;  ///< As the model counting competition names it, if a line does.
  std::map<std::size_t, std::string> names_;
  std::map<std::size_t, std::array<std::optional<Weight>, 2>> weights_;
  bool w_lines_ = false;
  bool cachet_ = false;      ///< They are in its format, with no 0 at their end.
  bool fractional_ = false;  ///< A multiplier is.
};

}  // namespace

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

void annotate(Problem& problem, const std::vector<Line>& lines, bool projection) {
  Annotations annotations(problem, projection);
  for (const Line& line : lines) annotations.read(line);
  annotations.finish();
}

void add_auxiliary(Problem& problem, std::size_t count) {
  if (count == 0) return;
  if (!problem.shown) {
    std::vector<dd::Variable>& shown = problem.shown.emplace();
    while (shown.size() < problem.variable_count) shown.emplace_back(shown.size());
  }
  problem.auxiliary += count;
  problem.variable_count += count;
  if (!problem.weights.empty()) problem.weights.resize(problem.variable_count, {1, 1});
  if (!problem.names.empty()) problem.names.resize(problem.variable_count);
}

void check_declared(std::size_t declared, std::size_t listed, const std::string& noun,
                    const std::string& source, const ReadOptions& options, Problem& problem) {
  if (declared == listed || options.ignore_header) return;
  const std::string mismatch = std::to_string(declared) + " " + noun + " are declared, but " +
                               (listed < declared ? "only " : "") + std::to_string(listed) +
                               " are listed";
  if (listed < declared) {
    throw InputError({source},
                     mismatch + "; if the file is whole, give " + option_named("ignore-header"));
  }
  problem.warnings.push_back(Origin{source}.locate(mismatch + "; all of them count"));
}

}  // namespace dodona::problems::detail

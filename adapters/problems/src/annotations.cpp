#include "annotations.hpp"

#include <algorithm>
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

class Annotations {
public:
  Annotations(Problem& problem, bool projection) : problem_(problem), projection_(projection) {}

  void read(const Line& line) {
    const std::string lower = text::lowercase(line.text);
    const std::vector<std::string_view> all = text::fields(lower);
    Fields rest = all;
    const auto take = [&](std::initializer_list<std::string_view> words) {
      const bool found =
          rest.size() > words.size() && std::ranges::equal(words, rest.first(words.size()));
      if (found) rest = rest.subspan(words.size());
      return found;
    };
    // Without the p, a comment may merely begin with such a word.
    const auto numbers_follow = [&] {
      return std::ranges::all_of(rest, [](std::string_view field) {
        return text::parse_number(field.substr(0, field.find('/'))).has_value();
      });
    };
    if (take({"c", "p", "show"}) || (take({"c", "ind"}) && numbers_follow())) {
      if (projection_) show(rest, line.origin);
    } else if (take({"c", "p", "weight"}) || all[0] == "w") {
      weigh(all[0] == "w" ? rest.subspan(1) : rest, all[0] == "w", line.origin);
    } else if (take({"c", "weights"}) && numbers_follow()) {
      weigh_all(rest, line.origin);
    } else if (take({"c"}) && rest.size() > 1) {
      const auto after = static_cast<std::size_t>(rest[1].data() - lower.data());
      name(rest[0], text::trim(line.text.substr(after)));
    }
  }

  void finish() {
    const std::size_t count = problem_.variable_count;
    if (shown_) problem_.shown.emplace(shown_->begin(), shown_->end());
    // A few comments that begin with a number are prose.
    for (std::size_t i = 0; 2 * names_.size() > count && i < count; ++i)
      problem_.names.push_back(names_.contains(i) ? names_[i] : std::to_string(i + 1));
    if (weights_.empty()) return;
    problem_.weights.assign(count, {1, 1});
    for (const auto& [variable, given] : weights_) {
      for (const std::size_t value : {0U, 1U}) {
        const Weight other = given[1 - value].value_or(-1);
        problem_.weights[variable][value] =
            given[value].value_or(other >= 0 && other <= 1 ? Weight(1 - other) : Weight(1));
      }
    }
    if (w_lines_ && weights_.size() < count) {
      problem_.warnings.push_back("only " + std::to_string(weights_.size()) +
                                  " variables have a weight; both literals of each other weigh 1");
    }
  }

private:
  void show(Fields fields, const Origin& origin) {
    if (!shown_) shown_.emplace();
    for (const std::string_view field : fields) {
      const auto literal = literal_of(field, problem_.variable_count, origin);
      if (literal && !literal->value)
        throw InputError(origin, "a projection lists variables, and not " + text::quote(field));
      if (literal) shown_->insert(literal->variable);
    }
  }

  void weigh(Fields fields, bool w_line, const Origin& origin) {
    const bool shaped = fields.size() == 2 || (fields.size() == 3 && fields[2] == "0");
    const auto literal =
        shaped ? literal_of(fields[0], problem_.variable_count, origin) : std::nullopt;
    if (!literal) throw InputError(origin, "expected a literal and its weight");
    const Weight weight = weight_of(fields[1], origin);
    auto& given = weights_[literal->variable];
    w_lines_ = w_lines_ || w_line;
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
  std::map<std::size_t, std::string> names_;
  std::map<std::size_t, std::array<std::optional<Weight>, 2>> weights_;
  bool w_lines_ = false;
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

}  // namespace dodona::problems::detail

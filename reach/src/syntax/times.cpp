#include "times.hpp"

#include <cmath>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

// A moment is read as a sum of these three and a plain number.
constexpr Symbol one_second{Symbol::Kind::state, 0};
constexpr Symbol one_step{Symbol::Kind::state, 1};
constexpr Symbol all_steps{Symbol::Kind::state, 2};

std::optional<Expression> time_unit(const std::string& name) {
  const std::optional<double> seconds = text::seconds_in(name);
  return seconds ? std::optional(Expression::of(one_second).times(*seconds)) : std::nullopt;
}

Vocabulary with_units(const Tokens& tokens, const Vocabulary& constants,
                      std::optional<double> step_time) {
  Vocabulary names = constants;
  names.value = [&constants, step_time](const std::string& name) -> std::optional<Expression> {
    if (auto known = constants.value(name)) return known;
    if (text::lowercase(name) == "steps") return Expression::of(all_steps);
    if (name == "dt" && step_time) return Expression{{}, *step_time};
    return time_unit(name);
  };
  names.names = [&constants] {
    std::vector<std::string> all = constants.names();
    all.insert(all.end(), {"steps", "s", "ms"});
    return all;
  };
  names.unit = [&](const Token& name) -> std::optional<Expression> {
    const std::string lower = text::lowercase(name.text);
    const bool counts_steps =
        (lower == "steps" || lower == "step") && constants.semantics == Semantics::current;
    auto unit = counts_steps ? Expression::of(one_step) : time_unit(name.text);
    if (!unit || !constants.value(name.text)) return unit;
    constants.warn(tokens.locate(
        name, fmt::format("{0} is a parameter, so this is a product with it and no unit; for the "
                          "unit, rename the parameter, and for the product, write *{1}",
                          text::quote(name.text), name.text)));
    return std::nullopt;
  };
  return names;
}

}  // namespace

double snapped(double steps) {
  const double whole = std::round(steps);
  return std::abs(steps - whole) <= error_model::tie * std::abs(whole) ? whole : steps;
}

double read_moment(Tokens& tokens, const Model& model, const Vocabulary& constants, Plain plain) {
  const Token& start = tokens.peek();
  const std::optional<double> step_time = model.step_time();
  const Expression sum = read_sum(tokens, with_units(tokens, constants, step_time));
  double steps = plain == Plain::time ? sum.constant / step_time.value_or(1) : sum.constant;
  for (const auto& [symbol, factor] : sum.terms) {
    if (symbol == one_step) {
      if (factor != std::floor(factor))
        tokens.fail(start, fmt::format("expected a whole number of steps; for a share of all "
                                       "steps, write {}*steps",
                                       factor));
      steps += factor;
    } else if (symbol == all_steps) {
      if (plain == Plain::time && constants.semantics == Semantics::current)
        tokens.fail(start,
                    "the horizon cannot depend on the last step; write one such as 20 steps");
      steps += factor * static_cast<double>(model.steps);
    } else if (symbol != one_second) {
      tokens.fail(start, "a time may not depend on a parameter that has a range");
    } else if (step_time) {
      steps += factor / *step_time;
    } else {
      tokens.fail(start,
                  "a discrete model has no seconds unless dt gives its period; add that, or give a "
                  "number of steps");
    }
  }
  steps = snapped(steps);
  if (plain == Plain::steps && sum.terms.empty()) {
    if (steps != std::floor(steps)) {
      tokens.fail(start,
                  fmt::format("expected a whole number of steps{}",
                              step_time ? fmt::format(", or a time such as {}s", steps) : ""));
    }
    if (step_time && steps > 0 && start.text.find('.') != std::string::npos &&
        text::parse_number(start.text) == steps) {
      constants.warn(tokens.locate(
          start, fmt::format("{0} counts steps, and is at time {1:.6g}; for seconds, write {0}s",
                             start.text, steps * *step_time)));
    }
  }
  if (steps < 0) tokens.fail(start, "this is before step 0");
  return steps;
}

bool names_a_unit(std::string_view text) {
  const std::size_t word = text::trim(text).find_last_of("0123456789.) *") + 1;
  return word > 0 && text::seconds_in(text::trim(text).substr(word));
}

double read_seconds(Tokens& tokens, const Vocabulary& constants) {
  const Token& start = tokens.peek();
  Expression sum = read_sum(tokens, with_units(tokens, constants, std::nullopt));
  if (const auto seconds = sum.terms.extract(one_second)) sum.add(1, {{}, seconds.mapped()});
  if (!sum.terms.empty()) tokens.fail(start, "expected a time, such as 0.25 or 250ms");
  return sum.constant;
}

}  // namespace dodona::reach::detail

#include "times.hpp"

#include <cmath>

#include <fmt/core.h>

#include <dodona/text/decode.hpp>

#include "../error_model.hpp"

namespace dodona::reach::detail {
namespace {

// A moment is read as a sum of these two and a plain number.
constexpr Symbol one_second{Symbol::Kind::state, 0};
constexpr Symbol all_steps{Symbol::Kind::state, 1};

std::optional<double> seconds_in(std::string_view unit) {
  if (unit == "s" || unit == "sec") return 1;
  if (unit == "ms") return 1e-3;
  if (unit == "us" || unit == "µs" || unit == "μs") return 1e-6;
  if (unit == "min") return 60;
  return std::nullopt;
}

Vocabulary with_units(const Vocabulary& constants, std::optional<double> dt) {
  Vocabulary names = constants;
  names.value = [&constants, dt](const std::string& name) -> std::optional<Expression> {
    if (auto known = constants.value(name)) return known;
    if (text::lowercase(name) == "steps") return Expression::of(all_steps);
    if (name == "dt" && dt) return Expression{{}, *dt};
    if (const auto seconds = seconds_in(name)) return Expression::of(one_second).times(*seconds);
    return std::nullopt;
  };
  names.names = [&constants] {
    std::vector<std::string> all = constants.names();
    all.insert(all.end(), {"steps", "s", "ms"});
    return all;
  };
  names.is_unit = [&constants](const std::string& name) {
    return seconds_in(name) && !constants.value(name);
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
  const Expression sum = read_sum(tokens, with_units(constants, model.dt));
  double steps = plain == Plain::time ? sum.constant / model.dt.value_or(1) : sum.constant;
  for (const auto& [symbol, factor] : sum.terms) {
    if (symbol == all_steps) {
      steps += factor * static_cast<double>(model.steps);
    } else if (symbol != one_second) {
      tokens.fail(start, "a time may not depend on a parameter that has a range");
    } else if (model.dt) {
      steps += factor / *model.dt;
    } else {
      tokens.fail(start, "a discrete model has no seconds; give a number of steps");
    }
  }
  steps = snapped(steps);
  if (plain == Plain::steps && sum.terms.empty() && steps != std::floor(steps)) {
    tokens.fail(start, fmt::format("expected a whole number of steps{}",
                                   model.dt ? fmt::format(", or a time such as {}s", steps) : ""));
  }
  if (steps < 0) tokens.fail(start, "this is before step 0");
  return steps;
}

}  // namespace dodona::reach::detail

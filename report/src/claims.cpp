#include <algorithm>
#include <cmath>

#include <fmt/ranges.h>

#include <dodona/report/claims.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/text.hpp>

namespace dodona::report {
namespace {

using reach::Claim;
using star::Verdict;

/// To four digits, rounded outwards.
std::string bound_text(double value, bool upwards) {
  const double unit = std::pow(10.0, std::floor(std::log10(std::abs(value))) - 3);
  if (!std::isnormal(unit)) return fmt::format("{:.4g}", value);
  return fmt::format("{:.4g}",
                     (upwards ? std::ceil(value / unit) : std::floor(value / unit)) * unit);
}

std::string values_of(const Claim& claim) {
  std::vector<std::string> values;
  values.reserve(claim.ranges.size());
  for (const reach::Parameter& one : claim.ranges)
    values.push_back(fmt::format("{} = {}", one.name, one.value));
  return fmt::format("{}", fmt::join(values, ", "));
}

std::string proved(const Claim& claim, const reach::Model& model) {
  std::string sentence = "it is proved " + scope_of(claim, model) + ".";
  constexpr double measurable = 1e-300;
  if (!std::isfinite(claim.depth.high) || claim.depth.high > -measurable) return sentence;
  return sentence + fmt::format(" Every execution stays at least {} short of the unsafe set.",
                                bound_text(-claim.depth.high, false));
}

std::string unsettled(const Claim& claim) {
  const auto [low, high] = claim.depth;
  std::string sentence = claim.cause + ".";
  if (!std::isfinite(low) && !std::isfinite(high)) return sentence;
  return sentence + " The peak, less the threshold, is " +
         (std::isfinite(low) ? "at least " + bound_text(low, false) : "") +
         (std::isfinite(low) && std::isfinite(high) ? " and " : "") +
         (std::isfinite(high) ? "at most " + bound_text(high, true) : "") + ".";
}

std::string of_the_verdict(const Claim& claim, const reach::Model& model) {
  const Verdict verdict = star::verdict_of(claim);
  if (verdict == Verdict::holds) return "In fact " + proved(claim, model);
  if (verdict == Verdict::unknown)
    return "It is not known " + scope_of(claim, model) + ": " + unsettled(claim);
  if (claim.execution) return describe(model, *claim.execution);
  if (claim.timed) return "An execution is unsafe.";
  std::vector<std::string> traits;
  if (!claim.ranges.empty()) traits.push_back(values_of(claim) + ", the worst values found");
  if (claim.scope.dense) traits.push_back(fmt::format("dt = {}", model.dt.value_or(1)));
  if (claim.scope.forever) traits.push_back(counted(model.steps, "step"));
  return fmt::format("This result shows the violation with {}.", fmt::join(traits, ", and "));
}

std::string between_samples(const Claim& claim, const reach::Model& model) {
  const Verdict verdict = star::verdict_of(claim);
  if (verdict == Verdict::holds) return "Between the samples it holds too: " + proved(claim, model);
  if (verdict == Verdict::unknown)
    return "Between the samples it is not known: " + unsettled(claim);
  constexpr double measurable = 1e-300;
  return fmt::format(
      "Between the samples it is violated: near t = {:.6g}{} an execution goes {}into the unsafe "
      "set.",
      claim.step * model.dt.value_or(1),
      claim.ranges.empty() ? "" : ", with " + values_of(claim) + ",",
      claim.depth.low > measurable ? "at least " + bound_text(claim.depth.low, false) + " " : "");
}

void write_claim(JsonWriter& json, const Claim& claim, const reach::Model& model) {
  json.field("verdict", to_string(star::verdict_of(claim)));
  json.field("dense", claim.scope.dense);
  json.field("forever", claim.scope.forever);
  json.key("ranges").object([&] {
    for (const reach::Parameter& one : claim.ranges) {
      if (one.range) json.user_key(one.name).values(std::array{one.range->low, one.range->high});
    }
  });
  json.field("depth_at_least", claim.depth.low);
  json.field("depth_at_most", claim.depth.high);
  if (claim.timed) json.field("timed", true);
  if (claim.execution)
    json.key("execution").object([&] { write_execution(json, model, *claim.execution); });
  if (!claim.cause.empty()) json.field("cause", claim.cause);
}

}  // namespace

std::string scope_of(const Claim& claim, const reach::Model& model) {
  std::string text = claim.scope.dense ? "at all times" : "at every sample";
  if (claim.scope.dense && !claim.scope.forever)
    text += fmt::format(" up to t = {:.6g}",
                        (static_cast<double>(model.steps) + model.overhang) * model.dt.value_or(1));
  if (claim.scope.forever) text += ", for ever";
  if (claim.scope.dense && !model.inputs.empty() && model.input_mode == reach::InputMode::varying)
    text += ", under any input signal";
  for (const reach::Parameter& one : claim.ranges) {
    const lp::Interval range = one.range.value_or(lp::Interval{});
    text += fmt::format("{} {} in [{}, {}]", &one == claim.ranges.data() ? ", for every" : " and",
                        one.name, range.low, range.high);
  }
  return printable(text);
}

std::string middle_of(const star::Characterization& result) {
  if (!result.claim || result.claim->ranges.empty()) return "";
  std::vector<std::string> values;
  for (const reach::Parameter& one : result.model->parameters) {
    if (std::ranges::count(result.claim->ranges, one.name, &reach::Parameter::name) > 0)
      values.push_back(fmt::format("{} = {}", one.name, one.value));
  }
  return printable(fmt::format(", where {}", fmt::join(values, ", ")));
}

std::string parameters_of(const star::Characterization& result) {
  const std::vector<reach::Parameter> ranges =
      result.claim ? result.claim->ranges : std::vector<reach::Parameter>{};
  const bool ranged = !ranges.empty();
  std::vector<std::string> values;
  for (const reach::Parameter& one : result.model->parameters) {
    const auto own = std::ranges::find(ranges, one.name, &reach::Parameter::name);
    const std::optional<lp::Interval> range = own == ranges.end() ? std::nullopt : own->range;
    values.push_back(range ? fmt::format("{} in [{}, {}]", one.name, range->low, range->high)
                           : fmt::format("{} = {}", one.name, one.value));
  }
  if (values.empty()) return "";
  return printable(
      fmt::format("Parameters: {}.{}", fmt::join(values, ", "),
                  ranged ? " Any number that depends on a range is shown for one point of it" +
                               middle_of(result) + "."
                         : ""));
}

std::vector<std::string> claim_sentences(const star::Characterization& result) {
  const reach::Model& model = *result.model;
  std::vector<std::string> sentences;
  if (result.claim) sentences.push_back(printable(of_the_verdict(*result.claim, model)));
  if (result.timed()) {
    sentences.emplace_back(
        "Jumps happen at their true times here, so no words of the samples go with this verdict.");
  } else if (result.between_samples) {
    sentences.push_back(printable(between_samples(*result.between_samples, model)));
  } else if (model.dt && result.verdict() == Verdict::holds &&
             !(result.claim && result.claim->scope.dense)) {
    sentences.emplace_back("Only the samples are covered, and nothing between them.");
  }
  return sentences;
}

void write_claims(JsonWriter& json, const star::Characterization& result) {
  const reach::Model& model = *result.model;
  if (const auto dt = model.step_time()) json.field("dt", *dt);
  if (!model.parameters.empty()) {
    json.key("parameters").object([&] {
      for (const reach::Parameter& one : model.parameters) json.user_key(one.name).value(one.value);
    });
  }
  if (result.claim) json.key("claim").object([&] { write_claim(json, *result.claim, model); });
  if (const auto& between = result.between_samples) {
    json.field("between_samples", to_string(star::verdict_of(*between)));
    json.key("between_samples_claim").object([&] {
      write_claim(json, *between, model);
      if (std::isfinite(between->depth.low))
        json.field("time", between->step * model.dt.value_or(1));
    });
  } else if (result.claim && result.claim->scope.dense && result.verdict() == Verdict::holds) {
    json.field("between_samples", to_string(Verdict::holds));
  }
}

}  // namespace dodona::report

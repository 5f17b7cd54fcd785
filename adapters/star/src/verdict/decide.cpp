#include <algorithm>
#include <utility>

#include "../words/events.hpp"
#include "../words/paths.hpp"
#include "../words/violations.hpp"
#include "verdict.hpp"

namespace dodona::star {

Characterization decide(Characterization result, std::string_view formula, const Origin& origin) {
  detail::require_words(result);
  const bool is_new = formula != result.specification.text;
  detail::restate(result, formula, origin);
  if (!is_new) return result;
  result.decided = false;
  result.approaches.clear();
  result.overview = nullptr;
  result.between_samples.reset();
  reach::Model model = *result.model;
  if (std::exchange(result.claim, std::nullopt)) {
    result.warnings.emplace_back(
        "this formula is decided at the result's samples and for its one value of each "
        "parameter, and no further");
    for (reach::Parameter& parameter : model.parameters) parameter.range.reset();
    model.written = nullptr;
    result.model = std::make_shared<const reach::Model>(model);
  }
  model.warnings = detail::blocking_caveats(result);
  model.set_specification(formula, origin);
  for (std::string& warning : model.warnings) {
    if (std::ranges::count(result.warnings, warning) == 0)
      result.warnings.push_back(std::move(warning));
  }
  if (!result.complete() && result.violating.empty() && result.only.empty() &&
      result.horizon == model.steps) {
    Characterization steps =
        detail::over_steps(detail::unfold(result.model, {}, {.horizon = result.horizon}));
    steps.specification = result.specification;
    const detail::Decision decision = detail::decide_first(steps, {});
    result.decided = decision.verdict == Verdict::holds;
    if (decision.word) detail::add_word(result, steps, *decision.word);
    result.borderline += decision.work.borderline;
  }
  detail::confirm_verdict(result, {});
  return result;
}

}  // namespace dodona::star

#pragma once

#include "../verdict/verdict.hpp"

namespace dodona::star::detail {

/// Whether the verdict is all that a result can prove: it was decided, and its words are not all
/// listed.
inline bool proves_only_its_verdict(const Characterization& result) {
  return result.decided && !result.complete();
}

/// Decides such a result again, on the rows of the second derivation. The questions are the same
/// for any judge that gives the same answers, so one can write lemmas and another check them.
inline bool is_decided_again(const Characterization& result, reach::Judge& judge) {
  const auto graph = std::make_shared<const reach::ReachGraph>(reach::unfold(
      *result.model, judge, {.derivation = reach::Derivation::second_opinion, .shortcuts = true}));
  Characterization steps = over_steps({result.model, graph});
  steps.specification = result.specification;
  return rules_out_violations(steps, judge) &&
         (!graph->has_gaps ||
          without_gaps(result, {}, reach::Derivation::second_opinion).verdict() == Verdict::holds);
}

}  // namespace dodona::star::detail

// The checker. No solver's word counts here. It trusts this folder, the walk through a graph in
// ../graph, lp/src/lemma.cpp, and reach::unfold with the rows of reach/src/recheck.

#include <vector>

#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/lp/tolerances.hpp>

#include "../graph/approaches.hpp"
#include "../verdict/verdict.hpp"
#include "../windows/windows.hpp"
#include "../words/paths.hpp"
#include "../words/violations.hpp"
#include "claim_faults.hpp"
#include "coverage.hpp"
#include "cube_proof.hpp"
#include "judges.hpp"
#include "verdict_proof.hpp"
#include "witness_check.hpp"

namespace dodona::star {
namespace {

/// Every word in the diagram is that of an execution.
void check_nothing_is_invented(const Characterization& result, const Certificates& certificates,
                               const reach::ReachGraph& graph, Verification& outcome) {
  std::vector<dd::Word> witnessed;
  for (const Certificates::Witness& witness : certificates.witnesses) {
    if (const auto fault = detail::fault_in(witness, result, graph, outcome.close_calls)) {
      outcome.faults.push_back(
          fmt::format("the witness of {} fails: {}", witness.word.str(), *fault));
    } else {
      witnessed.push_back(witness.word);
    }
  }
  const dd::Diagram shown = dd::from_words(result.words.order(), witnessed) |
                            detail::words_shown(result, graph, certificates, outcome.faults);
  if (const dd::Count lacking = dd::count(result.words - shown); lacking != 0) {
    outcome.faults.push_back(lacking.str() + " of the words have no sound witness");
  }
}

/// Holds the result's closest approaches against those that the second derivation has `found`.
void check_closest(const Characterization& result, std::span<const Approach> found,
                   Verification& outcome) {
  // Two distances agree to the share that an optimum is checked to, with room for two of them.
  constexpr double agreement = 10 * lp::tolerance::optimality;
  // A small distance is the difference of large numbers, so only a plain mismatch refutes one.
  constexpr double mismatch = 0.01;
  outcome.closest_confirmed = !result.approaches.empty();
  for (const Approach& claim : result.approaches) {
    const auto own = std::ranges::find_if(found, [&](const Approach& one) {
      return one.where.proposition == claim.where.proposition && one.unwanted == claim.unwanted;
    });
    if (own == found.end()) {
      outcome.closest_confirmed = false;
      continue;
    }
    // Each distance is a lower bound, and an upper one too if it is attained.
    const auto below = [](const Approach& a, const Approach& b, double share) {
      return a.distance < b.distance * (1 - share);
    };
    if ((own->attained && below(*own, claim, mismatch)) ||
        (claim.attained && below(claim, *own, mismatch))) {
      outcome.faults.push_back(fmt::format("the closest approach of {} is {}{:.6g}, and not {:.6g}",
                                           result.model->propositions[claim.where.proposition].name,
                                           own->attained ? "" : "at least ", own->distance,
                                           claim.distance));
    }
    if (below(*own, claim, agreement) ||
        (claim.attained && (!own->attained || below(claim, *own, agreement))))
      outcome.closest_confirmed = false;
  }
}

/// What the gaps and the tolerances leave open.
void check_verdict(const Characterization& result, const reach::ReachGraph& graph,
                   Verification& outcome) {
  if (result.verdict() == Verdict::violated && !detail::has_exact_violation(result, graph))
    outcome.faults.emplace_back("no violation is clear of rounding, or exactly on a closed side");
  if (result.verdict() == Verdict::holds && graph.has_gaps &&
      detail::without_gaps(result, {}, reach::Derivation::second_opinion).verdict() !=
          Verdict::holds)
    outcome.faults.emplace_back("a violation may lie between a constraint and its negation");
}

/// Takes the executions from `evidence`, and the lemmas and nogoods from `proof`.
Verification check_words(const Characterization& result, const Certificates& evidence,
                         const Certificates& proof) {
  Verification outcome;
  if (result.timed()) {
    outcome.verdict_only = true;
    if (!result.words.empty())
      outcome.faults.emplace_back("a result in dense time has words of a hybrid model");
    return outcome;
  }
  detail::LemmaJudge lemmas(proof, outcome.faults);
  if (detail::proves_only_its_verdict(result)) {
    outcome.verdict_only = true;
    if (!result.violating.empty() || !detail::is_decided_again(result, lemmas))
      outcome.faults.emplace_back("a word that would violate is excluded by no ray");
    lemmas.check_the_rest();
    return outcome;
  }
  // An incomplete result claims only its witnesses, so nothing rests on the paths that this prunes.
  reach::SolverJudge solver;
  const bool claims_all = result.complete() && result.unsettled == 0;
  reach::Judge& judge = claims_all ? static_cast<reach::Judge&>(lemmas) : solver;
  detail::Approaches approaches(*result.model, *judge.table());
  reach::UnfoldOptions unfolding{.derivation = reach::Derivation::second_opinion,
                                 .shortcuts = true};
  // An earlier release gave a discrete model the distances of its hulls, which claim nothing.
  const bool has_closest = result.model->dt && !result.approaches.empty();
  if (has_closest) unfolding.observe = [&](const reach::Snapshot& set) { approaches.look(set); };
  const reach::ReachGraph graph = detail::unfold_for(result, judge, unfolding);
  if (claims_all) lemmas.check_the_rest();

  if (graph.borderline > 0) {
    outcome.faults.push_back(graph.doubt);
  } else if (graph.too_large || graph.variables != result.variables ||
             (claims_all && graph.horizon != result.model->steps)) {
    outcome.faults.emplace_back(
        "the steps that can be unsafe are not shown to be those that the result lists");
  } else {
    check_nothing_is_invented(result, evidence, graph, outcome);
    if (claims_all &&
        !(proof.covers.empty() ? detail::covers(result.words, graph, lemmas)
                               : detail::covers_exclude_the_rest(result, graph, proof, lemmas)))
      outcome.faults.emplace_back("a word that is not in the result is excluded by no ray");
    if (outcome.sound()) check_verdict(result, graph, outcome);
    if (has_closest) check_closest(result, approaches.nearest(graph), outcome);
  }
  return outcome;
}

}  // namespace

Verification verify(const Characterization& result, const Certificates& certificates) {
  Verification outcome =
      certificates.edition == Certificates::current_edition
          ? check_words(result, certificates, certificates)
          : check_words(result, certificates, certify(result).value_or(Certificates{}));
  if (detail::window_cut_by_specification(result) ||
      result.violating != detail::violations(result)) {
    outcome.faults.emplace_back("the violating words are not those that break the specification");
  }
  if (const auto fault = detail::fault_in_claims(result)) outcome.faults.push_back(*fault);
  return outcome;
}

}  // namespace dodona::star

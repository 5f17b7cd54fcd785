// The checker. No solver's word counts here. It trusts this folder, the walk through a graph in
// ../build, lp/src/lemma.cpp, and reach::unfold with the rows of reach/src/recheck.

#include <vector>

#include <fmt/core.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>

#include "../build/violations.hpp"
#include "../build/windows.hpp"
#include "coverage.hpp"
#include "cube_proof.hpp"
#include "judges.hpp"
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

/// Checks the words against `model`, which says the same as the result's.
Verification check_words(const reach::Model& model, const Characterization& result,
                         const Certificates& certificates) {
  Verification outcome;
  detail::LemmaJudge lemmas(certificates, outcome.faults);
  // An incomplete result claims only its witnesses, so nothing rests on the paths that this prunes.
  reach::SolverJudge solver;
  const bool claims_all = result.complete() && result.unsettled == 0;
  reach::Judge& judge = claims_all ? static_cast<reach::Judge&>(lemmas) : solver;
  const reach::ReachGraph graph =
      detail::windowed_graph(reach::unfold(model, judge,
                                           {.horizon = result.horizon,
                                            .derivation = reach::Derivation::second_opinion,
                                            .shortcuts = !certificates.positional}),
                             *judge.table(), result);
  if (claims_all) lemmas.check_the_rest();
  if (graph.borderline > 0) {
    outcome.faults.push_back(graph.doubt);
  } else if (graph.too_large || graph.variables != result.variables ||
             (claims_all && graph.horizon != model.steps)) {
    outcome.faults.emplace_back(
        "the steps that can be unsafe are not shown to be those that the result lists");
  } else {
    check_nothing_is_invented(result, certificates, graph, outcome);
    if (claims_all && !(certificates.covers.empty()
                            ? detail::covers(result.words, graph, lemmas)
                            : detail::covers_exclude_the_rest(result, graph, certificates, lemmas)))
      outcome.faults.emplace_back("a word that is not in the result is excluded by no ray");
  }
  return outcome;
}

/// Turns around the equalities whose bits are set in `which`. Nothing if there are too few.
std::optional<reach::Model> with_equalities_turned(reach::Model model, std::size_t which) {
  const auto turn = [&](reach::Predicate& predicate) {
    predicate = predicate.map([&](reach::Predicate leaf) {
      if (leaf.kind == reach::Predicate::Kind::equals_zero &&
          std::exchange(which, which / 2) % 2 == 1)
        leaf.expression = leaf.expression.times(-1);
      return leaf;
    });
  };
  for (reach::Proposition& proposition : model.propositions) turn(proposition.predicate);
  for (reach::Transition& transition : model.transitions) turn(transition.guard);
  for (reach::Mode& mode : model.modes) turn(mode.invariant);
  return which == 0 ? std::optional(std::move(model)) : std::nullopt;
}

}  // namespace

Verification verify(const Characterization& result, const Certificates& certificates) {
  Verification outcome = check_words(*result.model, result, certificates);
  // Positions depend on which way round each equality was typed, and format 1 did not save that.
  constexpr std::size_t most_readings = 64;
  for (std::size_t i = 1; certificates.positional && !outcome.sound() && i < most_readings; ++i) {
    const std::optional<reach::Model> turned = with_equalities_turned(*result.model, i);
    if (!turned) break;
    if (Verification other = check_words(*turned, result, certificates); other.sound())
      outcome = other;
  }
  if (detail::window_cut_by_specification(result) ||
      result.violating != detail::violations(result)) {
    outcome.faults.emplace_back("the violating words are not those that break the specification");
  }
  return outcome;
}

}  // namespace dodona::star

#include <stdexcept>

#include <dodona/dd/cubes.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/star/certificates.hpp>
#include <dodona/star/witnesses.hpp>

#include "../build/words_of_graph.hpp"
#include "coverage.hpp"
#include "cube_proof.hpp"
#include "judges.hpp"

namespace dodona::star {

std::optional<Certificates> certify(const Characterization& result, const std::stop_token& stop) {
  // These are the very steps that verify takes, so it will find a lemma wherever it needs one.
  Certificates certificates;
  detail::RecordingJudge judge(certificates);
  Characterization rechecked = result;
  rechecked.graph = std::make_shared<const reach::ReachGraph>(detail::unfold_for(
      result, judge,
      {.stop = stop, .derivation = reach::Derivation::second_opinion, .shortcuts = true}));
  const bool claims_all = result.complete() && result.unsettled == 0;
  const reach::ReachGraph& graph = *rechecked.graph;
  const bool by_cubes = dd::count(result.words) > most_witnesses &&
                        detail::count_walks(graph) <= detail::few_paths &&
                        result.variables.size() <= dd::most_cube_variables;
  const bool agrees = graph.variables == result.variables &&
                      (by_cubes ? detail::write_covers(result, graph, claims_all ? &judge : nullptr,
                                                       certificates, stop)
                                : !claims_all || detail::covers(result.words, graph, judge, stop));
  if (stop.stop_requested()) return std::nullopt;
  if (!agrees && result.unsettled == 0)
    throw std::runtime_error(
        "the result cannot be certified: a second derivation finds a word that it lacks");
  if (!claims_all) certificates = {.covers = std::move(certificates.covers)};
  judge.name_lemmas();
  if (by_cubes) return certificates;

  Witnesses witness(result.unsettled == 0 ? rechecked : result);
  for (const dd::Word& word : dd::words(result.words)) {
    if (stop.stop_requested()) return std::nullopt;
    certificates.witnesses.push_back({word, witness(word)});
  }
  return certificates;
}

}  // namespace dodona::star

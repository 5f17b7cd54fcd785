#include <stdexcept>

#include <dodona/dd/words.hpp>
#include <dodona/star/certificates.hpp>
#include <dodona/star/witnesses.hpp>

#include "coverage.hpp"
#include "judges.hpp"

namespace dodona::star {

std::optional<Certificates> certify(const Characterization& result, const std::stop_token& stop) {
  // These are the very steps that verify takes, so it will find a lemma wherever it needs one.
  Certificates certificates;
  detail::RecordingJudge judge(certificates);
  Characterization rechecked = result;
  rechecked.graph = std::make_shared<const reach::ReachGraph>(
      reach::unfold(*result.model, judge,
                    {.stop = stop,
                     .horizon = result.horizon,
                     .derivation = reach::Derivation::second_opinion,
                     .shortcuts = true}));
  const bool claims_all = result.complete() && result.unsettled == 0;
  const bool agrees = rechecked.graph->variables == result.variables &&
                      (!claims_all || detail::covers(result.words, *rechecked.graph, judge, stop));
  if (stop.stop_requested()) return std::nullopt;
  if (!agrees && result.unsettled == 0)
    throw std::runtime_error(
        "the result cannot be certified: a second derivation finds a word that it lacks");
  if (!claims_all) certificates = {};
  judge.name_lemmas();

  Witnesses witness(result.unsettled == 0 ? rechecked : result);
  for (const dd::Word& word : dd::words(result.words)) {
    if (stop.stop_requested()) return std::nullopt;
    certificates.witnesses.push_back({word, witness(word)});
  }
  return certificates;
}

}  // namespace dodona::star

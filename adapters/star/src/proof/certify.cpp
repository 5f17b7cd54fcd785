#include <stdexcept>

#include <dodona/dd/words.hpp>
#include <dodona/star/certificates.hpp>
#include <dodona/star/witnesses.hpp>

#include "coverage.hpp"
#include "judges.hpp"

namespace dodona::star {

std::optional<Certificates> certify(const Characterization& result, const std::stop_token& stop) {
  Certificates certificates;
  if (result.complete() && result.unsettled == 0) {
    // These are the very steps that verify takes, so it will find a lemma wherever it needs one.
    detail::RecordingJudge judge(certificates);
    const reach::ReachGraph graph = reach::unfold(
        *result.model, judge, {.stop = stop, .derivation = reach::Derivation::second_opinion});
    const bool covered =
        graph.variables == result.variables && detail::covers(result.words, graph, judge, stop);
    if (stop.stop_requested()) return std::nullopt;
    if (!covered)
      throw std::runtime_error(
          "the result cannot be certified: the model has a word that it lacks");
    judge.name_lemmas();
  }
  Witnesses witness(result);
  for (const dd::Word& word : dd::words(result.words)) {
    if (stop.stop_requested()) return std::nullopt;
    certificates.witnesses.push_back({word, witness(word)});
  }
  return certificates;
}

}  // namespace dodona::star

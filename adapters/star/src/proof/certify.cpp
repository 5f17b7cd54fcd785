#include <dodona/dd/cubes.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/star/certificates.hpp>
#include <dodona/star/witnesses.hpp>

#include "../verdict/verdict.hpp"
#include "../words/paths.hpp"
#include "claim_faults.hpp"
#include "coverage.hpp"
#include "cube_proof.hpp"
#include "judges.hpp"
#include "verdict_proof.hpp"
#include "witness_check.hpp"

namespace dodona::star {
namespace {

constexpr double most_covers = 5000;  ///< One for each path. Beyond, witnesses are smaller.

/// Takes the very steps that verify takes, so that it will find a lemma wherever it needs one.
class Certifier {
public:
  Certifier(const Characterization& result, std::stop_token stop)
      : result_(result), rechecked_(result), stop_(std::move(stop)), judge_(certificates_) {
    if (result.timed()) return;  // Its claim has its own proof.
    if (detail::proves_only_its_verdict(result)) {
      stop_ = {};  // It has ended the listing, and this takes no longer than deciding did.
      agrees_ = detail::is_decided_again(result, judge_);
      judge_.name_lemmas();
      return;
    }
    rechecked_.graph = std::make_shared<const reach::ReachGraph>(detail::unfold_for(
        result, judge_,
        {.stop = stop_, .derivation = reach::Derivation::second_opinion, .shortcuts = true}));
    const reach::ReachGraph& graph = *rechecked_.graph;
    const bool claims_all = result.complete() && result.unsettled == 0;
    const bool by_cubes = dd::count(result.words) > most_witnesses &&
                          detail::count_paths(graph) <= most_covers &&
                          result.variables.size() <= dd::most_cube_variables;
    const bool same_variables = graph.variables == result.variables;
    agrees_ = same_variables && graph.borderline == 0;
    if (same_variables && by_cubes) {
      require(detail::write_covers(result, graph, claims_all ? &judge_ : nullptr, certificates_,
                                   stop_));
    } else if (same_variables && claims_all) {
      require(detail::covers(result.words, graph, judge_, stop_));
    }
    if (!claims_all) certificates_ = {.covers = std::move(certificates_.covers)};
    judge_.name_lemmas();
    if (same_variables && !by_cubes) add_witnesses();
  }

  /// Whether the second derivation has the result's words, and its verdict.
  [[nodiscard]] bool agrees() const {
    if (!agrees_ || result_.timed() || detail::proves_only_its_verdict(result_)) return agrees_;
    if (result_.verdict() == Verdict::violated)
      return detail::has_exact_violation(result_, *rechecked_.graph);
    return result_.verdict() == Verdict::unknown || !rechecked_.graph->has_gaps ||
           detail::without_gaps(result_, {{.build = {.stop = stop_}}},
                                reach::Derivation::second_opinion)
                   .verdict() == Verdict::holds;
  }

  [[nodiscard]] bool was_stopped() const { return stop_.stop_requested(); }

  std::optional<Certificates> take() {
    return was_stopped() ? std::nullopt : std::optional(std::move(certificates_));
  }

private:
  void require(bool shown) { agrees_ = agrees_ && shown; }

  void add_witnesses() {
    Witnesses witness(rechecked_);
    std::size_t close_calls = 0;
    for (const dd::Word& word : dd::words(result_.words)) {
      if (stop_.stop_requested()) return;
      try {
        certificates_.witnesses.push_back({word, witness(word)});
        require(!detail::fault_in(certificates_.witnesses.back(), result_, *rechecked_.graph,
                                  close_calls));
      } catch (const InputError&) {
        require(false);  // The second derivation refutes this word.
      }
    }
  }

  const Characterization& result_;
  Characterization rechecked_;  ///< With the second derivation's graph.
  std::stop_token stop_;
  Certificates certificates_;
  detail::RecordingJudge judge_;
  bool agrees_ = true;
};

}  // namespace

std::optional<Certificates> certify(const Characterization& result, const std::stop_token& stop) {
  return Certifier(result, stop).take();
}

std::optional<Certificates> certify_or_doubt(Characterization& result,
                                             const std::stop_token& stop) {
  Certifier certifier(result, stop);
  if (result.unsettled == 0 && !certifier.agrees() && !certifier.was_stopped()) {
    detail::cast_doubt(result,
                       "a second derivation does not bear the result out, since some threshold is "
                       "within rounding of the reachable set; it is in doubt, and will not verify");
  }
  if (const auto fault = detail::fault_in_claims(result, stop); fault && !stop.stop_requested()) {
    detail::cast_doubt(result, *fault + "; the result is in doubt, and will not verify");
    if (result.timed())
      result.claim = reach::Claim{.scope = {.dense = true}, .cause = *fault, .timed = true};
  }
  return certifier.take();
}

}  // namespace dodona::star

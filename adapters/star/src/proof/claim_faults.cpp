#include "claim_faults.hpp"

#include <cmath>

#include <dodona/reach/detail/resampling.hpp>
#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/limits.hpp>

#include "../words/events.hpp"

namespace dodona::star::detail {
namespace {

/// The model that the claims speak of: the result's own, or the text that it was made from.
reach::Model subject_of(const reach::Model& model) {
  if (!model.written || (model.ranges().empty() && model.input_schedule.empty())) return model;
  reach::Model subject = model.written->model();
  subject.written = model.written;
  return subject;
}

/// Whether the words of `model` are those that a claim about `subject` goes with.
bool is_sampled_from(const reach::Model& model, reach::Model subject, reach::Scope scope) {
  const double parts = std::round(subject.dt.value_or(1) / model.dt.value_or(1));
  if (parts < 1 || parts > (scope.dense ? static_cast<double>(reach::limit::phases) : 1))
    return false;
  if (model.semantics == reach::Semantics::current)
    subject = reach::detail::resampled(subject, scope, static_cast<std::size_t>(parts)).model;
  subject.name = model.name;
  subject.epsilon = model.epsilon;
  return reach::write_model(by_events(subject)) == reach::write_model(by_events(model));
}

std::optional<std::string> fault_in(reach::Claim claim, const Characterization& result,
                                    const std::stop_token& stop) {
  const reach::Model& model = *result.model;
  if (result.specification.text != model.specification.text)
    return "it stands beside another formula than the model's";
  const reach::Model subject = subject_of(model);
  if (auto obstacle = reach::obstacle_to(subject, claim.scope)) return obstacle;
  if (claim.timed) return reach::fault_in(claim, model, stop);
  if (!is_sampled_from(model, subject, result.claim ? result.claim->scope : reach::Scope{}))
    return "the model is not the one that its source describes";
  // Earlier releases could save a result with certificates after its proof had been dropped.
  if (!claim.proof && model.semantics == reach::Semantics::before_0_4)
    claim.proof = reach::examine(subject, claim.scope, {stop}).proof;
  return reach::fault_in(claim, subject, stop);
}

}  // namespace

std::optional<std::string> fault_in_claims(const Characterization& result,
                                           const std::stop_token& stop) {
  if (result.verdict() == Verdict::holds && !result.claim && !result.model->ranges().empty())
    return "the model has ranges, and nothing is claimed for them";
  if (result.between_samples && !result.between_samples->scope.dense)
    return "what it says of the time between the samples rests on no bounds for that time";
  for (const std::optional<reach::Claim>* claim : {&result.claim, &result.between_samples}) {
    const bool replays =
        claim == &result.claim && result.timed() && result.verdict() == Verdict::violated;
    if (!*claim || (verdict_of(**claim) != Verdict::holds && !replays)) continue;
    try {
      if (const auto fault = fault_in(**claim, result, stop))
        return "the proof beyond the samples fails: " + *fault;
    } catch (const InputError& error) {
      return std::string("the proof beyond the samples fails: ") + error.what();
    }
  }
  return std::nullopt;
}

}  // namespace dodona::star::detail

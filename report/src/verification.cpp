#include <fmt/ranges.h>

#include <dodona/report/claims.hpp>
#include <dodona/report/commands.hpp>
#include <dodona/report/json.hpp>

namespace dodona::report {
namespace {

bool asks_its_own(const star::Characterization& result) {
  return result.specification.text == result.model->specification.text;
}

/// With nothing in its claims that `verify` has not checked.
star::Characterization as_checked(star::Characterization result) {
  for (std::optional<reach::Claim>* claim : {&result.claim, &result.between_samples}) {
    if (!*claim) continue;
    reach::Claim checked{(*claim)->scope, (*claim)->ranges, (*claim)->status};
    checked.timed = (*claim)->timed;
    const bool witnessed = claim == &result.claim && result.verdict() == star::Verdict::violated;
    if (checked.status != reach::Claim::Status::holds && !witnessed) {
      checked.status = reach::Claim::Status::unknown;
      checked.cause = "the file has no evidence for it";
    }
    *claim = std::move(checked);
  }
  return result;
}

}  // namespace

void print_verification(std::ostream& out, const star::SavedResult& saved,
                        const star::Verification& outcome, Spelling spell) {
  constexpr std::size_t most_faults = 10;
  if (!outcome.sound()) {
    out << "Not verified: " << counted(outcome.faults.size(), "fault") << ".\n";
    for (std::size_t i = 0; i < std::min(outcome.faults.size(), most_faults); ++i)
      out << "  " << printable(outcome.faults[i]) << '\n';
    return;
  }
  const star::Characterization& result = saved.result;
  const reach::Model& model = *result.model;
  out << fmt::format("Verified: {}. {}, over steps 0 to {}{}, with epsilon {}.\n",
                     to_string(result.verdict()), printable(result.specification.text),
                     std::size_t{result.horizon}, sampling_of(model), model.epsilon);
  if (!asks_its_own(result))
    out << "That is not the model's own formula, which is " << printable(model.specification.text)
        << ".\n";
  if (!model.parameters.empty()) {
    std::vector<std::string> values;
    values.reserve(model.parameters.size());
    for (const reach::Parameter& one : model.parameters)
      values.push_back(fmt::format("{} = {}", one.name, one.value));
    out << printable(fmt::format("The words are those of {}.", fmt::join(values, ", "))) << '\n';
  }
  if (!result.only.empty())
    out << "This is a result of " << spell(option_named("match"))
        << ": it speaks only of the executions with " << restriction_of(result) << ".\n";
  if (!outcome.verdict_only)
    out << "There is an execution for each of " << counted(dd::count(result.words), "word")
        << ".\n";
  if (result.timed()) {
    if (result.verdict() == star::Verdict::violated)
      out << "Its execution is unsafe in a replay.\n";
  } else if (outcome.verdict_only) {
    out << "No word that violates is possible, by "
        << counted(saved.certificates->lemmas.size(), "lemma")
        << ". The listing is incomplete, and its words are not checked.\n";
  } else if (!result.complete() || result.unsettled > 0) {
    out << "The result is " << (result.complete() ? "in doubt" : "incomplete")
        << ", so it makes no claim about other words.\n";
  } else {
    const bool own = saved.certificates->edition == star::Certificates::current_edition;
    out << "No other word is possible" << (result.only.empty() ? "" : " among them") << ", by "
        << (own ? counted(saved.certificates->lemmas.size(), "lemma") : "lemmas made afresh")
        << " and the bounds of the sets.\n";
  }
  for (const auto* claim : {&result.claim, &result.between_samples}) {
    if (*claim && star::verdict_of(**claim) == star::Verdict::holds)
      out << "By its bounds, it holds " << scope_of(**claim, model) << ".\n";
  }
  if (!result.approaches.empty())
    out << (outcome.closest_confirmed
                ? "The distances of the closest approaches are confirmed.\n"
                : "The closest approaches are not confirmed, and no part of this claim.\n");
  if (outcome.close_calls > 0)
    out << "Within rounding of a boundary: " << counted(outcome.close_calls, "bit") << ".\n";
}

void write_verification(std::ostream& out, const star::SavedResult& saved,
                        const star::Verification& outcome) {
  JsonWriter json(out);
  json.object([&] {
    json.field("format", std::size_t{1});
    json.field("verified", outcome.sound());
    json.field("complete", saved.result.complete());
    json.field("verdict", to_string(saved.result.verdict()));
    json.field("specification", saved.result.specification.text);
    json.field("own_specification", asks_its_own(saved.result));
    json.field("horizon", saved.result.horizon);
    json.field("epsilon", saved.result.model->epsilon);
    write_restriction(json, saved.result);
    if (!saved.result.approaches.empty())
      json.field("closest_confirmed", outcome.closest_confirmed);
    write_claims(json, as_checked(saved.result));
    if (outcome.verdict_only) json.field("verdict_only", true);
    json.field("close_calls", outcome.close_calls);
    json.key("faults").values(outcome.faults);
  });
}

}  // namespace dodona::report

#include <iostream>

#include <dodona/star/result_file.hpp>

#include "commands.hpp"
#include "print_json.hpp"
#include "print_text.hpp"

namespace dodona::cli {
namespace {

bool asks_its_own(const star::Characterization& result) {
  return result.specification.text == result.model->specification.text;
}

void print_verification(const star::SavedResult& saved, const star::Verification& outcome) {
  constexpr std::size_t most_faults = 10;
  if (!outcome.sound()) {
    std::cout << "Not verified: " << counted(outcome.faults.size(), "fault") << ".\n";
    for (std::size_t i = 0; i < std::min(outcome.faults.size(), most_faults); ++i)
      std::cout << "  " << printable(outcome.faults[i]) << '\n';
    return;
  }
  const star::Characterization& result = saved.result;
  const reach::Model& model = *result.model;
  std::cout << fmt::format(
      "Verified: {}. {}, over steps 0 to {}{}, with epsilon {}.\n", to_string(result.verdict()),
      printable(result.specification.text), std::size_t{result.horizon},
      model.dt ? fmt::format(", sampled every {}", *model.dt) : "", model.epsilon);
  if (!asks_its_own(result))
    std::cout << "That is not the model's own formula, which is "
              << printable(model.specification.text) << ".\n";
  if (!result.only.empty())
    std::cout << "This is a --match result: it speaks only of the executions with "
              << restriction_of(result) << ".\n";
  std::cout << "There is an execution for each of " << counted(dd::count(result.words), "word")
            << ".\n";
  if (!result.complete() || result.unsettled > 0) {
    std::cout << "The result is " << (result.complete() ? "in doubt" : "incomplete")
              << ", so it makes no claim about other words.\n";
  } else {
    const bool own = saved.certificates->edition == star::Certificates::current_edition;
    std::cout << "No other word is possible" << (result.only.empty() ? "" : " among them")
              << ", by "
              << (own ? counted(saved.certificates->lemmas.size(), "lemma") : "lemmas made afresh")
              << " and the bounds of the sets.\n";
  }
  if (!result.approaches.empty())
    std::cout << (outcome.closest_confirmed
                      ? "The distances of the closest approaches are confirmed.\n"
                      : "The closest approaches are not confirmed, and no part of this claim.\n");
  if (outcome.close_calls > 0)
    std::cout << "Within rounding of a boundary: " << counted(outcome.close_calls, "bit") << ".\n";
}

}  // namespace

Exit run_verify(const Arguments& arguments) {
  const star::SavedResult saved = star::load(arguments.input, star::Damage::report);
  if (!saved.certificates) {
    throw InputError({arguments.input.string()},
                     "has no certificates; save it again with characterize --certificates");
  }
  star::Verification outcome = star::verify(saved.result, *saved.certificates);
  for (const std::string& sign : saved.damage)
    outcome.faults.push_back("the file is damaged: " + sign);
  if (arguments.json) {
    JsonWriter json(std::cout);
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
      json.field("close_calls", outcome.close_calls);
      json.key("faults").values(outcome.faults);
    });
  } else {
    print_verification(saved, outcome);
  }
  return outcome.sound() ? Exit::finished : Exit::fault;
}

}  // namespace dodona::cli

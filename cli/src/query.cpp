#include <iostream>

#include <dodona/star/result_file.hpp>

#include "commands.hpp"
#include "inquiry.hpp"
#include "print_json.hpp"
#include "print_text.hpp"
#include "print_words.hpp"
#include "supervisor.hpp"

namespace dodona::cli {
namespace {

void print_query_json(const Inquiry& inquiry, const Arguments& arguments) {
  const star::Characterization& result = inquiry.result;
  const star::Characterization& scope = inquiry.scope;
  JsonWriter json(std::cout);
  json.object([&] {
    write_words(json, scope, arguments.detail, {});
    write_summary(json, result);
    if (arguments.pattern) {
      json.field("matching", dd::count(scope.words).str());
      json.field("matching_violating", dd::count(scope.violating).str());
    }
    if (inquiry.rules) write_rules(json, *inquiry.rules);
    if (inquiry.always_unsafe) json.key("always_unsafe").values(*inquiry.always_unsafe);
    auto remark = inquiry.remarks.begin();
    json.key("answers").objects(inquiry.answers, [&](const NamedExecution& answer) {
      json.field("query", answer.name);
      json.field("word", answer.word.str());
      json.field("violates", scope.violating.contains(answer.word));
      for (const auto& [name, figure] : (remark++)->figures) json.field(name, figure);
      write_execution(json, *result.model, answer.execution);
    });
    json.key("unanswered").values(inquiry.unanswered);
    write_statistics(json, result);
  });
}

void print_query_text(const Inquiry& inquiry, const Arguments& arguments) {
  const star::Characterization& result = inquiry.result;
  const star::Characterization& scope = inquiry.scope;
  constexpr std::size_t most_values = 6;
  print_verdict(std::cout, result);
  if (arguments.pattern)
    std::cout << "\nOnly the words that match " << *arguments.pattern << " count below.\n";
  if ((arguments.questions.empty() && arguments.samples == 0) ||
      arguments.detail != Detail::summary) {
    print_words(std::cout, scope, arguments, {});
  }
  if (inquiry.rules) print_rules(std::cout, scope, *inquiry.rules);
  for (std::size_t i = 0; i < inquiry.answers.size(); ++i) {
    const NamedExecution& answer = inquiry.answers[i];
    std::cout << '\n'
              << answer.name << ": " << answer.word << ", " << printable(inquiry.remarks[i].text)
              << '\n';
    print_execution(std::cout, *result.model, answer.execution, most_values);
  }
  for (const std::string& name : inquiry.unanswered)
    std::cout << '\n' << name << ": there is no such counterexample\n";
  if (inquiry.always_unsafe)
    std::cout << "\nalways-unsafe: "
              << (scope.last_steps.empty() ? step_list(*inquiry.always_unsafe)
                                           : where(scope, *inquiry.always_unsafe))
              << '\n';
}

}  // namespace

Exit run_query(const Arguments& arguments) {
  const Inquiry inquiry = inquire(star::load(arguments.input).result, arguments);
  print_warnings(inquiry.result.warnings);
  if (arguments.csv)
    text::write_file(*arguments.csv,
                     [&](std::ostream& out) { write_csv(out, inquiry.result, inquiry.answers); });
  (arguments.json ? print_query_json : print_query_text)(inquiry, arguments);
  return Supervisor::exit_status(
      true, arguments.fail_on_violation && inquiry.result.verdict() == star::Verdict::violated);
}

}  // namespace dodona::cli

#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/report/listing.hpp>
#include <dodona/star/witnesses.hpp>

namespace dodona::report {

star::Characterization list_words(const star::Characterization& result, Detail detail,
                                  const std::stop_token& stop, const WordVisitor& visit) {
  constexpr double grace_seconds = 0.2;  // For a listing that begins when time is nearly up.
  const dodona::detail::Budget budget({.stop = stop});
  std::optional<star::Witnesses> witness;
  if (detail == Detail::witnesses && !result.words.empty()) witness.emplace(result);
  bool shown_violation = false;
  const auto show = [&](const dd::Word& word) {
    const bool violates = result.violating.contains(word);
    shown_violation = shown_violation || violates;
    visit(word, violates, witness ? std::optional((*witness)(word)) : std::nullopt);
  };

  for (const dd::Word& word : dd::words(result.words)) {
    show(word);
    if (!stop.stop_requested() || budget.overtime() < grace_seconds) continue;
    dd::Diagram listed = dd::words_up_to(result.words.order(), word);
    if (!shown_violation && !result.violating.empty()) {
      const dd::Word violation = *dd::words(result.violating).begin();
      show(violation);
      listed = listed | dd::from_words(listed.order(), {violation});
    }
    star::Characterization cut = star::narrowed(result, listed);
    if (cut.words == result.words) break;
    cut.limit = star::Limit::stopped;
    if (result.complete()) cut.count_at_most = dd::count(result.words);
    cut.warnings.push_back(fmt::format("{} words were found, but there was time to print only {}",
                                       dd::count(result.words).str(), dd::count(cut.words).str()));
    return cut;
  }
  return result;
}

}  // namespace dodona::report

#include <utility>

#include <fmt/format.h>

#include <dodona/reach/detail/events.hpp>
#include <dodona/star/detail/inquiry.hpp>
#include <dodona/star/star.hpp>
#include <dodona/text/scan.hpp>

#include "../words/paths.hpp"

namespace dodona::star::detail {
namespace {

PropositionFilter filter_named(const reach::Model& model, const std::optional<std::string>& name) {
  if (!name) return std::nullopt;
  const std::vector<std::string> names = model.proposition_names();
  auto found = std::ranges::find(names, *name);
  if (found == names.end()) found = std::ranges::find(names, reach::detail::negated_name(*name));
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  throw InputError({option_named("proposition")},
                   "the result has no " + text::quote(*name) + text::suggest(*name, names));
}

/// Answers the questions about the words in scope.
class Inquirer {
public:
  Inquirer(Inquiry& inquiry, const Questions& questions, std::stop_token stop)
      : inquiry_(inquiry),
        stop_(std::move(stop)),
        scope_(inquiry.scope),
        questions_(questions),
        only_(filter_named(*scope_.model, questions.proposition)) {}

  void answer() {
    ask_extreme("longest", Extreme::longest, "unsafe_steps");
    ask_extreme("longest-contiguous", Extreme::longest_contiguous, "run_length");
    ask_extreme("fewest", Extreme::fewest, "unsafe_steps");
    ask_extreme("earliest", Extreme::earliest, "step");
    ask_extreme("latest", Extreme::latest, "step");
    ask_extreme("most-excursions", Extreme::most_excursions, "excursions");
    if (asked("deepest")) add_deepest(deepest(scope_, only_, stop_));
    if (asked("most-robust")) add_best("most-robust", most_robust(scope_, stop_), "radius");
    if (asked("always-unsafe")) inquiry_.always_unsafe = always_unsafe(scope_, only_);
    if (questions_.samples > 0) add_samples();
    if (!questions_.any() && questions_.listing != Questions::Listing::none) add_words();
  }

private:
  [[nodiscard]] bool asked(const std::string& name) const {
    return questions_.named.contains(name);
  }

  void add(const std::string& name, const dd::Word& word,
           std::map<std::string, double> figures = {},
           std::optional<reach::Execution> execution = {}) {
    if (!execution && !witnesses_) witnesses_.emplace(scope_);
    inquiry_.answers.push_back({name, word, execution ? std::move(*execution) : (*witnesses_)(word),
                                unsafe_steps(scope_, word, only_), std::move(figures)});
  }

  void ask_extreme(const std::string& name, Extreme extreme, const std::string& figure) {
    if (!asked(name)) return;
    const auto found = find(scope_, extreme, only_);
    if (!found) return inquiry_.unanswered.push_back(name);
    add(name, found->word, {{figure, static_cast<double>(found->score)}});
  }

  void add_best(const std::string& name, const std::optional<Best>& best,
                const std::string& figure) {
    if (stop_.stop_requested()) {
      inquiry_.complete = false;
      inquiry_.warnings.push_back("the search for the " + name + " execution was stopped" +
                                  (best ? ", so there may be a better one" : " before it had one"));
      if (best) add(name, best->word, {{figure, best->value}}, best->execution);
      return;
    }
    if (!best) return inquiry_.unanswered.push_back(name);
    if (!best->proved)
      inquiry_.warnings.push_back("the " + name +
                                  " execution is real, but its optimality could not be confirmed");
    add(name, best->word, {{figure, best->value}}, best->execution);
  }

  void add_deepest(const std::optional<Best>& best) {
    add_best("deepest", best, "depth");
    if (!best) return;
    const auto [proposition, step] = best->where;
    const reach::Simulator simulator(*scope_.model);
    const reach::Trajectory run = simulator.run(best->execution, step);
    Answer& answer = inquiry_.answers.back();
    answer.figures["step"] = static_cast<double>(step);
    for (const reach::Predicate* leaf :
         scope_.model->propositions[proposition].predicate.leaves()) {
      if (!leaf->is_constraint()) continue;
      const reach::Expression quantity = reach::threshold_of(*leaf).quantity;
      answer.quantities.emplace_back(quantity, simulator.value(quantity, run, step));
      answer.figures.try_emplace("value", answer.quantities.back().second);
    }
  }

  void add_samples() {
    if (scope_.violating.empty()) return inquiry_.unanswered.push_back("sample");
    const dd::Sampler sampler(scope_.violating);
    std::mt19937_64 random(questions_.seed);
    for (std::size_t i = 0; i < questions_.samples; ++i) add("sample", sampler.sample(random));
  }

  void add_words() {
    constexpr std::size_t all_up_to = 1'000'000;
    constexpr std::size_t most_otherwise = 1000;
    const dd::Count count = dd::count(scope_.words);
    std::size_t most = questions_.listing == Questions::Listing::all ? all_up_to : few_words;
    if (questions_.listing == Questions::Listing::all && count > all_up_to) {
      most = most_otherwise;
      inquiry_.warnings.push_back(fmt::format("of {} words, the first {} get an execution; try {}",
                                              count.str(), most, option_named("sample")));
    }
    for (const dd::Word& word : dd::words(scope_.words)) {
      if (inquiry_.answers.size() == most) break;
      add(questions_.pattern ? "match" : "word", word);
    }
  }

  Inquiry& inquiry_;
  std::stop_token stop_;
  const Characterization& scope_;
  const Questions& questions_;
  PropositionFilter only_;
  std::optional<Witnesses> witnesses_;
};

}  // namespace

Inquiry inquire(Characterization result, const Questions& questions, const std::stop_token& stop) {
  require_words(result);
  const dodona::detail::Stopwatch started;
  if (questions.spec) result = decide(std::move(result), *questions.spec, {option_named("spec")});
  if (questions.windows.kind != WindowChoice::Kind::steps)
    result = windowed(std::move(result), questions.windows);
  result.seconds = started.seconds();
  Inquiry inquiry{result, result};
  if (questions.pattern)
    inquiry.scope = narrowed(result, dd::matching(result.words, *questions.pattern));
  Inquirer(inquiry, questions, stop).answer();
  return inquiry;
}

}  // namespace dodona::star::detail

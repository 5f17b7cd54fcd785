#include "inquiry.hpp"

#include <utility>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/star/star.hpp>
#include <dodona/text/scan.hpp>

#include "print_text.hpp"

namespace dodona::cli {
namespace {

/// Answers the counterexample flags, about the words in scope.
class Inquirer {
public:
  Inquirer(Inquiry& inquiry, const Arguments& arguments, const std::stop_token& stop)
      : inquiry_(inquiry), scope_(inquiry.scope), arguments_(arguments) {
    const star::Characterization& scope = inquiry.scope;
    if (arguments.proposition) {
      const std::vector<std::string> names = scope.model->proposition_names();
      only_ = static_cast<std::size_t>(std::ranges::find(names, *arguments.proposition) -
                                       names.begin());
      if (only_ == names.size()) {
        throw InputError({"--proposition"}, "the result has no " +
                                                text::quote(*arguments.proposition) +
                                                text::suggest(*arguments.proposition, names));
      }
    }
    ask_extreme("longest", star::Extreme::longest, "unsafe_steps");
    ask_extreme("longest-contiguous", star::Extreme::longest_contiguous, "run_length");
    ask_extreme("fewest", star::Extreme::fewest, "unsafe_steps");
    ask_extreme("earliest", star::Extreme::earliest, "step");
    ask_extreme("latest", star::Extreme::latest, "step");
    ask_extreme("most-excursions", star::Extreme::most_excursions, "excursions");
    if (asked("deepest")) add_deepest(star::deepest(scope, only_, stop));
    if (asked("most-robust")) add_most_robust(star::most_robust(scope, stop));
    if (asked("always-unsafe")) inquiry.always_unsafe = star::always_unsafe(scope, only_);
    if (arguments.rules) inquiry.rules = rules_asked_for(scope, stop);
    if (arguments.samples > 0) add_samples();
    if (arguments.questions.empty() && arguments.samples == 0 &&
        (arguments.pattern || arguments.csv))
      add_words();
  }

private:
  [[nodiscard]] bool asked(const std::string& name) const {
    return arguments_.questions.contains(name);
  }

  void add(const std::string& name, const dd::Word& word, Remark remark = {},
           std::optional<reach::Execution> execution = {}) {
    if (!execution && !witnesses_) witnesses_.emplace(scope_);
    inquiry_.answers.push_back(
        {name, word, execution ? std::move(*execution) : (*witnesses_)(word)});
    remark.text = "unsafe " + where(scope_, star::unsafe_steps(scope_, word, only_)) + remark.text;
    inquiry_.remarks.push_back(std::move(remark));
  }

  void ask_extreme(const std::string& name, star::Extreme extreme, const std::string& figure) {
    if (!asked(name)) return;
    const auto found = star::find(scope_, extreme, only_);
    if (!found) return inquiry_.unanswered.push_back(name);
    add(name, found->word, {"", {{figure, static_cast<double>(found->score)}}});
  }

  void add_best(const std::string& name, const star::Best& best, Remark remark) {
    if (!best.proved)
      print_warnings(
          {"the " + name + " execution is real, but its optimality could not be confirmed"});
    add(name, best.word, std::move(remark), best.execution);
  }

  void add_deepest(const std::optional<star::Best>& best) {
    if (!best) return inquiry_.unanswered.push_back("deepest");
    const reach::Model& model = *scope_.model;
    const reach::Simulator simulator(model);
    const reach::Trajectory run = simulator.run(best->execution, best->where.step);
    Remark remark{"", {{"depth", best->value}, {"step", static_cast<double>(best->where.step)}}};
    std::vector<std::string> values;
    for (const reach::Predicate* leaf :
         model.propositions[best->where.proposition].predicate.leaves()) {
      if (!leaf->is_constraint()) continue;
      const reach::Expression quantity = reach::threshold_of(*leaf).quantity;
      const double value = simulator.value(quantity, run, best->where.step);
      const std::string shown = fmt::format("{} = {:.6g}", model.print(quantity), value);
      if (std::ranges::count(values, shown) == 0) values.push_back(shown);
      remark.figures.try_emplace("value", value);
    }
    remark.text = fmt::format("; {} at step {}, a depth of {:.6g}", fmt::join(values, ", "),
                              std::size_t{best->where.step}, best->value);
    add_best("deepest", *best, std::move(remark));
  }

  void add_most_robust(const std::optional<star::Best>& best) {
    if (!best) return inquiry_.unanswered.push_back("most-robust");
    add_best("most-robust", *best,
             {fmt::format("; radius {:.6g} of each half-range", best->value),
              {{"radius", best->value}}});
  }

  void add_samples() {
    if (scope_.violating.empty()) return inquiry_.unanswered.push_back("sample");
    const dd::Sampler sampler(scope_.violating);
    std::mt19937_64 random(arguments_.seed);
    for (std::size_t i = 0; i < arguments_.samples; ++i) add("sample", sampler.sample(random));
  }

  void add_words() {
    constexpr std::size_t most_on_screen = 32;
    constexpr std::size_t all_up_to = 1'000'000;
    constexpr std::size_t most_otherwise = 1000;
    const dd::Count count = dd::count(scope_.words);
    const bool for_a_program = arguments_.csv || arguments_.json;
    const std::size_t most = !for_a_program       ? most_on_screen
                             : count <= all_up_to ? all_up_to
                                                  : most_otherwise;
    if (for_a_program && count > most)
      print_warnings({fmt::format("of {}, the first {} get an execution; try --sample",
                                  counted(count, "word"), most)});
    for (const dd::Word& word : dd::words(scope_.words)) {
      if (inquiry_.answers.size() == most) break;
      add(arguments_.pattern ? "match" : "word", word);
    }
  }

  Inquiry& inquiry_;
  const star::Characterization& scope_;
  const Arguments& arguments_;
  star::PropositionFilter only_;
  std::optional<star::Witnesses> witnesses_;
};

}  // namespace

std::string where(const star::Characterization& result, const std::vector<reach::Step>& steps) {
  if (result.last_steps.empty() || steps.empty()) return "at " + step_list(steps);
  return fmt::format("in the window{} from {}", steps.size() == 1 ? "" : "s", step_list(steps));
}

Inquiry inquire(star::Characterization result, const Arguments& arguments,
                const std::stop_token& stop) {
  const detail::Stopwatch started;
  if (arguments.model.spec)
    result = star::decide(std::move(result), *arguments.model.spec, {"--spec"});
  if (arguments.build.windows.kind != star::WindowChoice::Kind::steps)
    result = star::windowed(std::move(result), arguments.build.windows);
  result.seconds = started.seconds();
  Inquiry inquiry{result,
                  arguments.pattern
                      ? star::narrowed(result, dd::matching(result.words, *arguments.pattern))
                      : result};
  const Inquirer inquirer(inquiry, arguments, stop);
  return inquiry;
}

}  // namespace dodona::cli

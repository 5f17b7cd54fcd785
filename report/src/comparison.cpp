#include <array>

#include <dodona/dd/words.hpp>
#include <dodona/report/commands.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/star/queries.hpp>

namespace dodona::report {
namespace {

struct Change {
  const char* key;
  const char* word;
  dd::Diagram star::Difference::*words;
};

constexpr std::array changes{Change{"only_first", "gone", &star::Difference::only_first},
                             Change{"only_second", "new", &star::Difference::only_second},
                             Change{"both", "remains", &star::Difference::both}};

dd::Count ways_in(const star::Alignment& aligned) {
  const auto& [both, only_first, only_second] = aligned.violating;
  return dd::count(both) + dd::count(only_first) + dd::count(only_second);
}

/// A stand-in with the variables of both results, for the tables that take one.
star::Characterization heading_for(const star::Comparison& comparison,
                                   const star::Alignment& aligned, const reach::Model& like) {
  reach::Model model;
  model.dt = like.step_time();
  for (const std::string& name : comparison.propositions) model.propositions.push_back({name, {}});
  star::Characterization heading;
  heading.model = std::make_shared<const reach::Model>(std::move(model));
  for (const auto& [proposition, first, last] : aligned.windows) {
    heading.variables.push_back({proposition, first});
    heading.last_steps.push_back(last);
  }
  if (std::ranges::all_of(aligned.windows, [](const auto& one) { return one.first == one.last; }))
    heading.last_steps.clear();
  return heading;
}

void write_alignment(JsonWriter& json, const star::Comparison& comparison,
                     const star::Alignment& aligned) {
  json.key("variables").objects(aligned.windows, [&](const star::Window& window) {
    json.field("proposition", comparison.propositions[window.proposition]);
    json.field("step", window.first);
    if (window.last != window.first) json.field("last_step", window.last);
  });
  const auto write_counts = [&](const star::Difference& difference) {
    for (const Change& one : changes) json.field(one.key, dd::count(difference.*one.words).str());
  };
  write_counts(aligned.words);
  json.key("failing").object([&] { write_counts(aligned.violating); });
  if (ways_in(aligned) > star::few_words) return;
  json.key("failing_words").object([&] {
    for (const Change& one : changes) {
      json.key(one.key).each(dd::words(aligned.violating.*one.words),
                             [&](const dd::Word& word) { json.value(word.str()); });
    }
  });
}

}  // namespace

void print_comparison(std::ostream& out, const star::Comparison& comparison,
                      const star::Characterization& second) {
  constexpr std::size_t most_values = 6;
  const auto counts = [](const star::Difference& of) {
    return std::array{abridged(dd::count(of.only_first)), abridged(dd::count(of.only_second)),
                      abridged(dd::count(of.both))};
  };
  const auto failing = counts(comparison.finest.violating);
  const auto all = counts(comparison.finest.words);
  out << fmt::format("Ways of failing: {} gone, {} new, {} remaining.\n", failing[0], failing[1],
                     failing[2])
      << fmt::format("Of all words, {} are only in the first, {} only in the second, {} in both.\n",
                     all[0], all[1], all[2])
      << "The second's verdict: " << to_string(second.verdict()) << ".\n";
  if (const auto& [before, after] = comparison.margins; before && after) {
    const auto depth = [](const star::Margin& margin) {
      return fmt::format("{}{:.4g}", margin.attained ? "" : "at most ", 0 - margin.value);
    };
    out << fmt::format("The depth goes from {} to {}; below 0, it stays short of the unsafe set.\n",
                       depth(*before), depth(*after));
  }
  if (!comparison.complete)
    out << "Incomplete: a word that seems gone or new may only not have been found.\n";

  const star::Alignment& shown = comparison.overview ? *comparison.overview : comparison.finest;
  if (const dd::Count ways = ways_in(shown); !ways.is_zero() && ways <= star::few_words) {
    std::vector<NotedWord> rows;
    for (const Change& one : changes) {
      for (const dd::Word& word : dd::words(shown.violating.*one.words))
        rows.push_back({word, one.word});
    }
    const star::Characterization heading = heading_for(comparison, shown, *second.model);
    out << (heading.last_steps.empty()
                ? "\nThe ways of failing (# where the proposition holds):\n\n"
                : "\nBy common windows (# where the proposition holds at some step):\n\n");
    print_noted_words(out, heading, rows);
  }
  if (const auto& novelty = comparison.novelty) {
    out << "\nA new way: " << novelty->aligned << ", unsafe at "
        << step_list(star::unsafe_steps(second, novelty->word)) << '\n';
    print_execution(out, *second.model, novelty->execution, most_values);
  }
}

void write_comparison(std::ostream& out, const star::Comparison& comparison,
                      const star::Characterization& second) {
  JsonWriter json(out);
  json.object([&] {
    json.field("format", std::size_t{1});
    json.field("complete", comparison.complete);
    write_alignment(json, comparison, comparison.finest);
    for (std::size_t side = 0; const std::string key : {"first_depth", "second_depth"}) {
      const std::optional<star::Margin>& margin = comparison.margins.at(side++);
      if (margin) json.field(key, 0 - margin->value);
      if (margin) json.field(key + "_attained", margin->attained);
    }
    if (comparison.overview)
      json.key("overview").object([&] { write_alignment(json, comparison, *comparison.overview); });
    if (const auto& novelty = comparison.novelty) {
      json.key("witness").object([&] {
        json.field("word", novelty->aligned.str());
        json.field("own_word", novelty->word.str());
        write_execution(json, *second.model, novelty->execution);
      });
    }
    json.key("warnings").values(comparison.warnings);
  });
}

}  // namespace dodona::report

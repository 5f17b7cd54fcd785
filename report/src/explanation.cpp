#include <algorithm>

#include <fmt/ranges.h>

#include <dodona/report/claims.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/explanation.hpp>
#include <dodona/report/json.hpp>
#include <dodona/report/text.hpp>
#include <dodona/report/words.hpp>

namespace dodona::report {
namespace {

using star::Explanation;

std::string percent(double share) {
  return fmt::format("{:.3g} %", 100 * share);
}

std::vector<std::string> names_in(const std::vector<std::size_t>& cause,
                                  const Explanation& explanation) {
  std::vector<std::string> names;
  names.reserve(cause.size());
  for (const std::size_t source : cause) names.push_back(explanation.sources[source].what.name);
  return names;
}

std::string of_the_outcome(const Explanation& explanation) {
  const star::Characterization& result = explanation.result;
  const star::Verdict verdict = result.verdict();
  std::string text =
      result.specification.text + (verdict == star::Verdict::holds      ? " holds at the samples"
                                   : verdict == star::Verdict::violated ? " is violated"
                                                                        : " is not decided");
  if (const auto& margin = explanation.margin) {
    text += margin->value > 0
                ? fmt::format(": the worst case stays {}{:.4g} short of the unsafe set",
                              margin->attained ? "" : "at least ", margin->value)
                : fmt::format(": the worst case goes {}{:.4g} into the unsafe set",
                              margin->attained ? "" : "at most ", 0 - margin->value);
  }
  return text + ".";
}

std::string of_the_scale(const star::Scale& scale) {
  if (!scale.high)
    return fmt::format("No violation was found with up to {:.4g} times the stated uncertainty.",
                       scale.low);
  if (*scale.high == 0) return "It fails even with no uncertainty at all.";
  const std::string figure = scale.exact()
                                 ? fmt::format("{:.3g}", *scale.high)
                                 : fmt::format("between {:.3g} and {:.3g}", scale.low, *scale.high);
  return fmt::format("It {} once all uncertainty is {} times as large as stated.",
                     *scale.high > 1 ? "would fail" : "fails", figure);
}

std::string of_the_causes(const Explanation& explanation) {
  constexpr std::size_t most_named = 4;
  std::vector<std::string> parts;
  for (const auto& cause : explanation.causes) {
    if (parts.size() == most_named) break;
    parts.push_back(fmt::format("{} {}", fmt::join(names_in(cause, explanation), " and "),
                                cause.size() == 1 ? "alone" : "together"));
  }
  const std::size_t rest = explanation.causes.size() - parts.size();
  return fmt::format("A failure takes {}{}.", fmt::join(parts, ", or "),
                     rest > 0 ? fmt::format(", or one of {} more sets of sources", rest) : "");
}

/// Plain ones, for a review.
std::vector<std::string> sentences_of(const Explanation& explanation) {
  std::vector<std::string> all{of_the_outcome(explanation), of_the_scale(explanation.scale)};
  if (!explanation.causes.empty() && !explanation.causes[0].empty())
    all.push_back(of_the_causes(explanation));
  const auto greatest =
      std::ranges::max_element(explanation.sources, {}, &Explanation::Source::share);
  if (explanation.sources.size() > 1 && greatest->share > 0)
    all.push_back(fmt::format("The most comes from {}, which adds {:.4g} to the worst case.",
                              greatest->what.name, greatest->share.value_or(0)));
  if (const auto& random = explanation.random;
      random && explanation.result.verdict() != star::Verdict::holds) {
    all.push_back(fmt::format("Of {} random runs {} fail, so with 95 % confidence at most {} do.",
                              random->runs,
                              random->violating == 0 ? "none" : std::to_string(random->violating),
                              percent(random->at_most)));
  }
  std::ranges::move(claim_sentences(explanation.result), std::back_inserter(all));
  return all;
}

}  // namespace

std::string scale_text(const star::Scale& scale) {
  if (!scale.high) return fmt::format(">{:.4g}", scale.low);
  return scale.exact() ? fmt::format("{:.3g}", *scale.high)
                       : fmt::format("{:.3g}-{:.3g}", scale.low, *scale.high);
}

void write_scale(JsonWriter& json, const std::string& key, const star::Scale& scale) {
  scale.high ? json.field(key, *scale.high) : json.key(key).raw("null");
  if (!scale.exact()) json.field(key + "_above", scale.low);
}

void print_explanation(std::ostream& out, const Explanation& explanation) {
  constexpr std::size_t most_values = 8;
  const star::Characterization& result = explanation.result;
  if (!result.model->name.empty()) out << printable(result.model->name) << '\n';
  for (const std::string& sentence : sentences_of(explanation)) out << printable(sentence) << '\n';
  if (!explanation.sources.empty()) {
    std::vector<std::vector<std::string>> table{{"source", "limit", "share"}};
    for (const auto& [what, limit, share] : explanation.sources)
      table.push_back(
          {printable(what.name), scale_text(limit), share ? fmt::format("{:.4g}", *share) : "-"});
    out << '\n';
    print_table(out, table, 0);
    out << "\nIt fails once a source is scaled by its limit, with the others as stated. The share "
           "is what it adds to the worst case.\n";
  }
  if (explanation.ways.empty()) return;
  std::vector<NotedWord> rows;
  for (const Explanation::Way& way : explanation.ways)
    rows.push_back({way.word, "from scale " + scale_text(way.scale)});
  out << "\nThe ways of failing, mildest first (# where the proposition holds):\n\n";
  print_noted_words(out, result, rows);
  out << "\nThe mildest execution:\n";
  print_execution(out, *result.model, explanation.ways[0].execution, most_values);
}

void write_explanation(JsonWriter& json, const Explanation& explanation) {
  const star::Characterization& result = explanation.result;
  json.field("format", std::size_t{1});
  json.field("verdict", to_string(result.verdict()));
  json.field("complete", explanation.complete);
  json.key("sentences").values(sentences_of(explanation));
  if (const auto& margin = explanation.margin) {
    json.field("depth", 0 - margin->value);
    json.field("depth_attained", margin->attained);
  }
  write_scale(json, "scale", explanation.scale);
  json.key("sources").objects(explanation.sources, [&](const Explanation::Source& source) {
    json.field("name", source.what.name);
    write_scale(json, "limit", source.limit);
    source.share ? json.field("share", *source.share) : json.key("share").raw("null");
  });
  json.key("causes").each(explanation.causes,
                          [&](const auto& cause) { json.values(names_in(cause, explanation)); });
  json.key("variables").array([&] {
    for (dd::Variable variable; variable < result.variables.size(); ++variable)
      json.object([&] { write_window(json, result, result.window(variable)); });
  });
  json.key("ways").objects(explanation.ways, [&](const Explanation::Way& way) {
    json.field("word", way.word.str());
    write_scale(json, "scale", way.scale);
    write_execution(json, *result.model, way.execution);
  });
  if (const auto& random = explanation.random) {
    json.key("random").object([&] {
      json.field("runs", random->runs);
      json.field("violating", random->violating);
      json.field("share",
                 static_cast<double>(random->violating) / static_cast<double>(random->runs));
      json.field("at_most", random->at_most);
    });
  }
  write_claims(json, result);
  json.key("warnings").values(result.warnings);
}

}  // namespace dodona::report

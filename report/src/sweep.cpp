#include <algorithm>

#include <fmt/ranges.h>

#include <dodona/dd/count.hpp>
#include <dodona/report/claims.hpp>
#include <dodona/report/explanation.hpp>
#include <dodona/report/json_writer.hpp>
#include <dodona/report/sweep.hpp>
#include <dodona/report/text.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "page_template.hpp"

namespace dodona::report {
namespace {

std::optional<double> plain_number(const std::string& text) {
  const std::optional<double> number = text::parse_number(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

void write_value(JsonWriter& json, const std::string& value) {
  const std::optional<double> number = plain_number(value);
  number ? json.value(*number) : json.value(value);
}

void write_row(JsonWriter& json, const Sweep& sweep, const Sweep::Row& row) {
  json.key("parameters").object([&] {
    for (std::size_t i = 0; i < sweep.axes.size(); ++i)
      write_value(json.user_key(sweep.axes[i].name), row.values[i]);
  });
  json.field("verdict", to_string(row.verdict));
  json.field("complete", row.complete);
  row.error ? json.key("count").raw("null") : json.field("count", row.count.str());
  row.error ? json.key("violating").raw("null") : json.field("violating", row.violating.str());
  row.margin ? json.field("margin", row.margin->value) : json.key("margin").raw("null");
  if (row.margin) json.field("margin_attained", row.margin->attained);
  if (row.scale) write_scale(json, "scale", *row.scale);
  if (row.between_samples) json.field("between_samples", to_string(*row.between_samples));
  if (row.error) json.field("error", *row.error);
  json.field("seconds", row.seconds);
  json.key("warnings").values(row.warnings);
  if (!row.result.empty()) json.key("result").raw(text::trim(row.result));
}

void write_fields(JsonWriter& json, const Sweep& sweep) {
  json.field("format", std::size_t{1});
  json.field("complete", std::ranges::all_of(sweep.rows, &Sweep::Row::complete));
  json.key("axes").objects(sweep.axes, [&](const Sweep::Axis& axis) {
    json.field("name", axis.name);
    json.key("values").each(axis.values, [&](const std::string& one) { write_value(json, one); });
  });
  json.key("rows").objects(sweep.rows, [&](const Sweep::Row& row) { write_row(json, sweep, row); });
}

std::string assignments_of(const Sweep& sweep, const Sweep::Row& row) {
  std::string text;
  for (std::size_t i = 0; i < sweep.axes.size(); ++i)
    text += " --set " + shell_word(sweep.axes[i].name + "=" + row.values[i]);
  return text;
}

bool has_scales(const Sweep& sweep) {
  return std::ranges::any_of(sweep.rows,
                             [](const Sweep::Row& row) { return row.scale.has_value(); });
}

std::string count_text(const Sweep::Row& row, const dd::Count& count) {
  return row.error ? "-" : (row.complete ? "" : ">=") + abridged(count);
}

std::string remark_on(const Sweep::Row& row) {
  if (row.error) return printable(row.error->substr(0, row.error->find('\n')));
  if (row.between_samples == star::Verdict::violated) return "violated between the samples";
  if (row.between_samples == star::Verdict::unknown) return "not known between the samples";
  return row.complete ? "" : "incomplete: there may be more words";
}

}  // namespace

std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_-+=./,:").find(static_cast<char>(c)) != std::string_view::npos;
  };
  return !text.empty() && std::ranges::all_of(text, is_plain)
             ? text
             : "'" + text::replace_all(text, "'", R"('\'')") + "'";
}

std::string Sweep::name_of(const Row& row) const {
  std::vector<std::string> parts;
  parts.reserve(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i)
    parts.push_back(axes[i].name + " = " + row.values[i]);
  return printable(fmt::format("{}", fmt::join(parts, ", ")));
}

void Sweep::Row::describe(const star::Characterization& given) {
  verdict = given.verdict();
  count = dd::count(given.words);
  violating = dd::count(given.violating);
  warnings = given.warnings;
  windowed = !given.last_steps.empty();
  if (given.between_samples) between_samples = star::verdict_of(*given.between_samples);
  question = question_of(given);
  for (const reach::Proposition& one : given.model->propositions) {
    if (const std::string meaning = given.model->print(one.predicate); meaning != one.name)
      findings.push_back(fmt::format("{} is {}{}.", one.name, meaning, middle_of(given)));
  }
  findings.push_back(parameters_of(given));
  std::ranges::move(claim_sentences(given), std::back_inserter(findings));
}

const Sweep::Row* Sweep::best() const {
  const Row* found = nullptr;
  for (const Row& row : rows) {
    if (row.error || row.fails_between_samples()) continue;
    if (row.margin && !row.margin->attained) return nullptr;
    if (row.margin && (found == nullptr || row.margin->value > found->margin.value().value))
      found = &row;
  }
  return found;
}

std::string Sweep::headline() const {
  const auto tally = [&](star::Verdict verdict) {
    return std::ranges::count(rows, verdict, &Row::verdict);
  };
  const auto between = std::ranges::count_if(rows, &Row::fails_between_samples);
  std::string text =
      fmt::format("Of {}, the specification holds for {}", counted(rows.size(), "row"),
                  tally(star::Verdict::holds) - between);
  if (between > 0) text += fmt::format(", holds only at the samples for {}", between);
  if (tally(star::Verdict::unknown) > 0)
    text += fmt::format(", is unknown for {}", tally(star::Verdict::unknown));
  text += fmt::format(", and is violated for {}.", tally(star::Verdict::violated));
  if (const Row* row = best()) {
    return text + fmt::format(" The {} is {}, with a margin of {:.4g}.",
                              row->verdict == star::Verdict::holds ? "best" : "least bad",
                              name_of(*row), row->margin.value().value);
  }
  const bool bounded =
      std::ranges::any_of(rows, [](const Row& row) { return row.margin && !row.margin->attained; });
  return text + (bounded ? " Some margins are only lower bounds, so none is called the best." : "");
}

void print_sweep(std::ostream& out, const Sweep& sweep) {
  out << sweep.headline() << "\n\n";
  std::vector<std::vector<std::string>> table(1);
  for (const Sweep::Axis& axis : sweep.axes) table[0].push_back(printable(axis.name));
  table[0].insert(
      table[0].end(),
      {"verdict", std::ranges::any_of(sweep.rows, &Sweep::Row::windowed) ? "window words" : "words",
       "violating", "margin", ""});
  if (has_scales(sweep)) table[0].insert(table[0].end() - 1, "scale");
  for (const Sweep::Row& row : sweep.rows) {
    if (!row.result.empty()) out << "With " << sweep.name_of(row) << ":\n" << row.result << '\n';
    std::vector<std::string>& cells = table.emplace_back();
    std::ranges::transform(row.values, std::back_inserter(cells), printable);
    cells.insert(
        cells.end(),
        {row.error ? "failed" : std::string(to_string(row.verdict)), count_text(row, row.count),
         count_text(row, row.violating),
         row.margin ? fmt::format("{}{:.4g}", row.margin->attained ? "" : ">=", row.margin->value)
                    : "-",
         remark_on(row)});
    if (has_scales(sweep)) cells.insert(cells.end() - 1, row.scale ? scale_text(*row.scale) : "-");
  }
  print_table(out, table, table[0].size() - 1);
  out << '\n';
  if (std::ranges::any_of(sweep.rows, [](const Sweep::Row& row) { return row.margin.has_value(); }))
    out << "The margin is how near the samples come to the unsafe set, or minus how deep they "
           "go.\n";
  if (const auto first =
          std::ranges::find_if(sweep.rows, [](const Sweep::Row& row) { return !row.error; });
      first != sweep.rows.end())
    out << "The first row checks " << first->question << ".\n";
  out << "Nothing is claimed between these values.\n";
}

void write_sweep(std::ostream& out, const Sweep& sweep) {
  JsonWriter json(out);
  json.object([&] { write_fields(json, sweep); });
}

void write_sweep_csv(std::ostream& out, const Sweep& sweep) {
  for (const Sweep::Axis& axis : sweep.axes) out << text::csv_text(axis.name) << ',';
  out << "verdict,count,violating,margin,margin_attained,complete,error"
      << (has_scales(sweep) ? ",scale_above,scale\n" : "\n");
  for (const Sweep::Row& row : sweep.rows) {
    for (const std::string& value : row.values) {
      const std::optional<double> number = plain_number(value);
      out << (number ? fmt::format("{}", *number) : text::csv_text(value)) << ',';
    }
    out << fmt::format(
        "{},{},{},{},{},{}", to_string(row.verdict), row.error ? "" : row.count.str(),
        row.error ? "" : row.violating.str(),
        row.margin ? fmt::format("{},{}", row.margin->value, row.margin->attained) : ",",
        row.complete, row.error ? text::csv_text(remark_on(row)) : "");
    if (has_scales(sweep)) {
      out << ',' << (row.scale ? fmt::format("{}", row.scale->low) : "") << ','
          << (row.scale && row.scale->high ? fmt::format("{}", *row.scale->high) : "");
    }
    out << '\n';
  }
}

void write_sweep_page(std::ostream& out, Sweep sweep, const std::string& title) {
  for (Sweep::Row& row : sweep.rows) row.result.clear();
  fill_template(out, sweep_template, [&] {
    JsonWriter json(out);
    json.object([&] {
      json.field("title", title);
      json.field("headline", sweep.headline());
      json.field("command", sweep.command);
      if (const Sweep::Row* best = sweep.best())
        json.field("best", static_cast<std::size_t>(best - sweep.rows.data()));
      json.key("details").objects(sweep.rows, [&](const Sweep::Row& row) {
        json.field("question", row.question);
        json.field("windowed", row.windowed);
        json.key("findings").values(row.findings);
        json.field("scale_text", row.scale ? scale_text(*row.scale) : "");
        json.field("assignments", assignments_of(sweep, row));
      });
      write_fields(json, sweep);
    });
  });
}

}  // namespace dodona::report

#include <algorithm>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "matrices.hpp"

namespace dodona::reach::detail {
namespace {

struct CsvLine {
  std::vector<std::string> cells;
  std::size_t number;
};

/// Splits at `delimiter` outside quotes; a space stands for any run of white space.
std::vector<std::string> cells_of(std::string_view line, char delimiter) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == delimiter && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(text::trim(cell));
  if (delimiter == ' ') std::erase(cells, "");
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> number_in(const std::string& cell) {
  return text::parse_number(text::replace_all(cell, ",", "."));
}

bool has_number(const std::vector<std::string>& cells) {
  return std::ranges::any_of(cells, [](const auto& cell) { return number_in(cell).has_value(); });
}

/// Judged by the last row, since a title or a header may hold anything.
char delimiter_of(const std::vector<std::string_view>& lines) {
  const auto last = std::find_if(lines.rbegin(), lines.rend(), [](std::string_view line) {
    return !line.starts_with('#') && line.find_first_of("0123456789") != std::string_view::npos;
  });
  if (last == lines.rend()) return ',';
  for (const char delimiter : {';', '\t', '|'}) {
    if (last->find(delimiter) != std::string_view::npos) return delimiter;
  }
  const auto all_numbers = [&](char delimiter) {
    const auto cells = cells_of(*last, delimiter);
    return cells.size() > 1 &&
           std::ranges::all_of(cells, [](const auto& cell) { return number_in(cell).has_value(); });
  };
  return all_numbers(' ') && text::trim(*last).find(", ") == std::string_view::npos ? ' ' : ',';
}

/// Drops a first column that holds only row names, or nothing.
void drop_labels(std::vector<CsvLine>& lines) {
  const auto labelled = [](const CsvLine& line) {
    return line.cells.size() > 1 && !number_in(line.cells[0]);
  };
  if (!std::ranges::all_of(lines, labelled)) return;
  for (CsvLine& line : lines) line.cells.erase(line.cells.begin());
}

}  // namespace

Sparse parse_csv_matrix(std::string_view content, const std::string& source) {
  const auto text_lines = text::split(content, '\n');
  const bool declared = content.starts_with("sep=") && content.size() > 4;
  const char delimiter = declared ? content[4] : delimiter_of(text_lines);

  std::vector<CsvLine> lines;
  for (std::size_t i = 0; i < text_lines.size(); ++i) {
    auto cells = cells_of(text_lines[i], delimiter);
    if (cells.empty() || cells[0] == "#" || cells[0].starts_with("# ")) continue;  // Unlike "#N/A".
    // Above the data, a line with no number is a title or a header. So is one that begins with a
    // word and has another length than the last row, such as "Exported, 2024".
    if (lines.empty() && !has_number(cells)) continue;
    lines.push_back({std::move(cells), i + 1});
  }
  while (lines.size() > 1 && !number_in(lines[0].cells[0]) &&
         lines[0].cells.size() != lines.back().cells.size()) {
    lines.erase(lines.begin());
    while (!lines.empty() && !has_number(lines[0].cells)) lines.erase(lines.begin());
  }
  if (lines.empty()) throw InputError({source}, "holds no numbers");
  drop_labels(lines);

  std::vector<MatrixRow> rows;
  for (const auto& [cells, number] : lines) {
    MatrixRow& row = rows.emplace_back(MatrixRow{{}, {source, number}});
    for (const std::string& cell : cells) {
      const auto value = number_in(cell);
      if (!value) {
        const bool grouped = cell.find(',') != std::string::npos;
        throw InputError(row.origin, "cell " + std::to_string(row.values.size() + 1) + ", " +
                                         text::quote(cell) + ", is not a number" +
                                         (grouped ? "; leave out thousands separators" : ""));
      }
      row.values.push_back(*value);
    }
  }
  return matrix_from_rows(rows, "the matrix", {source});
}

}  // namespace dodona::reach::detail

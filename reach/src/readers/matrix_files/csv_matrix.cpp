#include <algorithm>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "matrix_files.hpp"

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
  return cell_number(text::replace_all(cell, ",", "."));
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

/// Text that is meant as a name, and is not a number gone wrong, such as "5 kg" or "#N/A".
bool is_name(const std::string& cell) {
  const bool numeric =
      std::ranges::any_of(std::array{"−", "–", "€", "£"},
                          [&](const char* sign) { return cell.starts_with(sign); }) ||
      cell.find_first_of("0123456789+-.($#=") == 0;
  return !numeric && !number_in(cell);
}

/// Whether `cell` reads as one to three digits, `mark` and three more, as in 1,200.
bool could_be_grouped(std::string_view cell, char mark) {
  const std::size_t first = cell.find_first_of("0123456789");
  const std::size_t at = cell.find(mark);
  return at != std::string_view::npos && first < at && at - first <= 3 && cell[first] != '0' &&
         std::min(cell.size(), cell.find_first_not_of("0123456789", at + 1)) == at + 4 &&
         cell.find_first_of("eEdD") == std::string_view::npos;
}

/// Whether the cells are 0, 1, 2, ..., as pandas numbers what has no name.
bool counts_up(std::span<const std::string> cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i)) return false;
  }
  return true;
}

/// Finds the numbers in a table, and says what it leaves out.
class CsvReader {
public:
  CsvReader(std::string_view content, const std::string& source, std::vector<std::string>& warnings)
      : source_(source), warnings_(warnings) {
    const auto text_lines = text::split(content, '\n');
    const bool declared = content.starts_with("sep=") && content.size() > 4;
    delimiter_ = declared ? content[4] : delimiter_of(text_lines);
    for (std::size_t i = declared ? 1 : 0; i < text_lines.size(); ++i) {
      auto cells = cells_of(text_lines[i], delimiter_);
      if (cells.empty() || cells[0] == "#" || cells[0].starts_with("# "))
        continue;  // Unlike "#N/A".
      lines_.push_back({std::move(cells), i + 1});
    }
  }

  Sparse read(ExpectedSize expected) {
    const bool has_index = drop_headers();
    if (lines_.empty()) throw InputError({source_}, "holds no numbers");
    if (!drop_labels(has_index)) drop_numbered_header(expected);
    check_separators();
    std::vector<MatrixRow> rows;
    for (const auto& [cells, number] : lines_) {
      MatrixRow& row = rows.emplace_back(MatrixRow{{}, {source_, number}});
      for (const std::string& cell : cells) {
        if (cell.starts_with('(') && cell.ends_with(')') &&
            cell.find_first_not_of("()0123456789.,% ") == std::string::npos) {
          throw InputError(
              row.origin,
              text::quote(cell) +
                  " could be negative, as accountants write it; use a sign and no brackets");
        }
        const auto value = number_in(cell);
        if (!value) {
          const bool grouped = cell.find_first_of(",'’") != std::string::npos;
          throw InputError(
              row.origin,
              fmt::format("cell {}, {}, is not a number{}", row.values.size() + 1,
                          text::quote(cell), grouped ? "; leave out thousands separators" : ""));
        }
        row.values.push_back(*value);
      }
    }
    return matrix_from_rows(rows, "the matrix", {source_});
  }

private:
  void warn(const CsvLine& line, const std::string& message) {
    warnings_.push_back(Origin{source_, line.number}.locate(message));
  }

  /// Above the data, a line of names is a header, and so is one that counts up after an empty
  /// corner. A title has another length than the last row. Returns whether there was such a corner.
  bool drop_headers() {
    bool corner = false;
    auto line = lines_.begin();
    for (; line != lines_.end(); ++line) {
      const std::vector<std::string>& cells = line->cells;
      const bool as_wide = cells.size() == lines_.back().cells.size();
      const bool numbered = cells[0].empty() && counts_up(std::span(cells).subspan(1)) &&
                            !lines_.back().cells[0].empty();
      const bool title = as_wide ? !has_number(cells) && !cells[0].empty() && is_name(cells[0]) &&
                                       number_in(lines_.back().cells[0])
                                 : !has_number(cells) || is_name(cells[0]);
      if (!numbered && !title && !std::ranges::all_of(cells, is_name)) break;
      corner = as_wide && cells[0].empty();
      warn(*line, "this line is taken for a title or a header, and left out");
    }
    lines_.erase(lines_.begin(), line);
    return corner;
  }

  /// Drops a first column of names, of nothing, or under an empty corner. Returns whether it did.
  bool drop_labels(bool has_index) {
    const auto labelled = [&](const CsvLine& line) {
      return line.cells.size() > 1 && (has_index || is_name(line.cells[0]));
    };
    if (!std::ranges::all_of(lines_, labelled)) return false;
    if (!lines_[0].cells[0].empty())
      warn(lines_[0], "the first column is taken for the names of the rows, and left out");
    for (CsvLine& line : lines_) line.cells.erase(line.cells.begin());
    return true;
  }

  /// A first line 0,1,... is as likely a row of the matrix as the header that pandas writes.
  void drop_numbered_header(ExpectedSize expected) {
    if (lines_.size() < 2 || !counts_up(lines_[0].cells)) return;
    const std::optional<std::size_t> rows =
        expected.square ? lines_[0].cells.size() : expected.rows;
    if (rows == lines_.size() - 1) {
      warn(lines_[0], "this line is taken for a header that numbers the columns, and left out");
      lines_.erase(lines_.begin());
    }
    if (rows) return;
    const auto spelt_as_floats = [](const CsvLine& line) {
      return std::ranges::all_of(line.cells, [](const std::string& cell) {
        return cell.find_first_of(".,e") != std::string::npos;
      });
    };
    const std::string advice = "save it with header=False, or write 0.0 for 0 if the line is a row";
    if (std::all_of(lines_.begin() + 1, lines_.end(), spelt_as_floats)) {
      throw InputError({source_, lines_[0].number},
                       "this line looks like the header that pandas writes; " + advice);
    }
    warn(lines_[0], "this line is taken for a row. If it is a header from pandas, " + advice);
  }

  /// 1,200 and 1.200 are decimals only if the rest of the file writes its decimals that way.
  void check_separators() {
    const auto is_decimal_mark = [&](char mark) {
      return std::ranges::any_of(lines_, [&](const CsvLine& line) {
        return std::ranges::any_of(line.cells, [&](const std::string& cell) {
          return cell.find(mark) != std::string::npos && !could_be_grouped(cell, mark);
        });
      });
    };
    const bool commas = is_decimal_mark(',');
    const bool points = is_decimal_mark('.');
    for (const CsvLine& line : lines_) {
      for (const std::string& cell : line.cells) {
        if (!(could_be_grouped(cell, ',') && (points || !commas)) &&
            !(could_be_grouped(cell, '.') && commas))
          continue;
        if (commas || points || delimiter_ != ';') {
          throw InputError({source_, line.number},
                           text::quote(cell) +
                               " could have a thousands separator or a decimal mark; leave out "
                               "thousands separators, and write all decimals alike");
        }
        return warn(line, "the comma in " + text::quote(cell) +
                              " is taken for a decimal mark, not a thousands separator");
      }
    }
  }

  const std::string& source_;
  std::vector<std::string>& warnings_;
  char delimiter_ = ',';
  std::vector<CsvLine> lines_;
};

}  // namespace

Sparse parse_csv_matrix(std::string_view content, const std::string& source, ExpectedSize expected,
                        std::vector<std::string>& warnings) {
  return CsvReader(content, source, warnings).read(expected);
}

}  // namespace dodona::reach::detail

#include "matrices.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

/// Appends the rows of a MATLAB literal such as "0 1; -1 0", with or without its brackets.
void append_literal(const Value& value, std::string_view name, std::vector<MatrixRow>& rows) {
  std::string_view body = text::trim(value.text);
  while (body.ends_with(';')) body.remove_suffix(1);
  if (body.starts_with('[') && body.ends_with(']')) body = body.substr(1, body.size() - 2);
  // Nested brackets end a row as a semicolon does, and "..." continues one.
  const std::string joined = text::replace_all(text::replace_all(body, "...\n", " "), "... ", " ");
  for (const std::string_view line : text::fields(joined, ";\n]")) {
    MatrixRow row{{}, value.origin()};
    for (const std::string_view cell : text::fields(line, " \t,[")) {
      row.values.push_back(finite_number(cell, name, row.origin));
    }
    if (!row.values.empty()) rows.push_back(std::move(row));
  }
}

/// An unquoted literal reaches us as a list that YAML has split at its commas.
void append_flat_list(const Value& list, std::string_view name, std::vector<MatrixRow>& rows) {
  Value literal = list;
  for (const Value::Ref& item : list.items) {
    if (item->as_text(fmt::format("an entry of {}", name)).empty()) item->fail("an entry is empty");
    literal.text += item->text + ",";
  }
  append_literal(literal, name, rows);
}

std::vector<MatrixRow> rows_of_list(const Value& list, std::string_view name) {
  std::vector<MatrixRow> rows;
  const auto is_list = [](const Value::Ref& item) { return item->kind == Value::Kind::list; };
  const auto is_text_row = [](const Value::Ref& item) {
    return item->text.find_first_of(" ,") != std::string::npos &&
           item->text.find(';') == std::string::npos;
  };
  if (std::ranges::any_of(list.items, is_list)) {
    for (const Value::Ref& row : list.items) {
      if (!is_list(row)) row->fail(fmt::format("each row of {} must be a list of numbers", name));
      append_flat_list(*row, name, rows);
      if (row->items.empty()) rows.push_back({{}, row->origin()});
    }
  } else if (std::ranges::all_of(list.items, is_text_row)) {
    for (const Value::Ref& row : list.items) append_literal(*row, name, rows);
  } else {
    append_flat_list(list, name, rows);
  }
  return rows;
}

Sparse from_entries(const Value& map, std::string_view name) {
  map.allow_only({"rows", "columns", "entries"}, name);
  const auto size = [&](const char* key) {
    const Value* value = map.find(key);
    if (value == nullptr) map.fail(fmt::format("the sparse matrix {} needs '{}'", name, key));
    return value->as_count(key, limit::states);
  };
  MatrixBuilder builder(size("rows"), size("columns"), map.origin());
  if (const Value* entries = map.find("entries")) {
    for (const Value::Ref& entry : entries->as_list("entries")) {
      const auto& parts = entry->as_list("an entry");
      if (parts.size() != 3) entry->fail("an entry is [row, column, value], counted from 1");
      builder.add(parts[0]->as_count("a row", limit::states) - 1,
                  parts[1]->as_count("a column", limit::states) - 1, parts[2]->as_number(name),
                  entry->origin());
    }
  }
  return builder.finish();
}

std::string extension_of(std::string_view reference) {
  const std::string lower = text::lowercase(text::trim(reference));
  if (lower.find(".mat#") != std::string::npos) return ".mat";
  return std::filesystem::path(lower).extension().string();
}

}  // namespace

MatrixBuilder::MatrixBuilder(std::size_t rows, std::size_t columns, const Origin& origin)
    : rows_(rows), columns_(columns) {
  if (std::max(rows, columns) > limit::states) {
    throw InputError(
        origin, fmt::format("a matrix of {} by {} is past the limit of {} rows or columns", rows,
                            columns, limit::states));
  }
}

void MatrixBuilder::add(std::size_t row, std::size_t column, double value, const Origin& origin) {
  if (row < rows_ && column < columns_ && std::isfinite(value)) {
    if (value != 0) entries_.emplace_back(static_cast<int>(row), static_cast<int>(column), value);
    return;
  }
  const std::string cause =
      std::isfinite(value) ? fmt::format("lies outside the matrix of {} by {}", rows_, columns_)
                           : "is not a finite number (NaN or infinity)";
  throw InputError(origin,
                   fmt::format("the entry in row {}, column {} {}", row + 1, column + 1, cause));
}

Sparse MatrixBuilder::finish() const {
  Sparse matrix(static_cast<Eigen::Index>(rows_), static_cast<Eigen::Index>(columns_));
  matrix.setFromTriplets(entries_.begin(), entries_.end());
  return matrix;
}

Sparse matrix_from_rows(const std::vector<MatrixRow>& rows, std::string_view name,
                        const Origin& origin) {
  const std::size_t columns = rows.empty() ? 0 : rows.front().values.size();
  MatrixBuilder builder(rows.size(), columns, origin);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& [values, where] = rows[i];
    if (values.size() != columns) {
      throw InputError(where, fmt::format("row {} of {} has {} entries, but row 1 has {}", i + 1,
                                          name, values.size(), columns));
    }
    for (std::size_t j = 0; j < columns; ++j) builder.add(i, j, values[j], where);
  }
  return builder.finish();
}

Sparse MatrixReader::read(const Value& value, std::string_view name) {
  if (value.kind == Value::Kind::map) return from_entries(value, name);
  if (value.kind == Value::Kind::list)
    return matrix_from_rows(rows_of_list(value, name), name, value.origin());
  const std::string extension = extension_of(value.text);
  if (std::ranges::count(std::array{".mat", ".mtx", ".csv", ".tsv", ".txt"}, extension) > 0) {
    return from_file(value, name);
  }
  if (extension.size() > 2 &&
      extension.find_first_not_of("abcdefghijklmnopqrstuvwxyz", 1) == std::string::npos &&
      !text::parse_number(value.text)) {
    value.fail(
        fmt::format("{} names a {} file; a matrix comes from .mat, .mtx or .csv", name, extension));
  }
  std::vector<MatrixRow> rows;
  append_literal(value, name, rows);
  return matrix_from_rows(rows, name, value.origin());
}

Sparse MatrixReader::from_file(const Value& value, std::string_view name) {
  if (!folder_) value.fail("a saved model may not name other files");
  const std::string reference = text::replace_all(text::trim(value.text), "\\", "/");
  const std::string extension = extension_of(reference);
  try {
    if (extension != ".mat") {
      const std::string path = (*folder_ / reference).string();
      return (extension == ".mtx" ? parse_matrix_market : parse_csv_matrix)(text::read_file(path),
                                                                            path);
    }
    const bool bare = text::lowercase(reference).ends_with(".mat");
    const std::size_t hash = bare ? std::string::npos : reference.rfind('#');
    const std::filesystem::path path = *folder_ / reference.substr(0, hash);
    const std::string variable = bare ? std::string(name) : reference.substr(hash + 1);
    const MatVariable found = read_mat_variable(path, variable);
    if (std::ranges::count(found.neighbours, "E") > 0)
      descriptor_used_[path.string()] |= variable == "E";
    return found.matrix;
  } catch (const InputError& error) {
    value.fail(fmt::format("{}: {}", name, error.what()));
  }
}

std::vector<std::string> MatrixReader::warnings() const {
  std::vector<std::string> result;
  for (const auto& [path, used] : descriptor_used_) {
    if (used) continue;
    result.push_back(path +
                     " holds a descriptor matrix E, which the model does not use. If the system is "
                     "E dx/dt = A x + B u, these results are for another system");
  }
  return result;
}

}  // namespace dodona::reach::detail

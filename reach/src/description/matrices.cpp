#include "matrices.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

/// A line break in a plain value ends a row, as in MATLAB, unless that leaves the rows ragged.
std::vector<MatrixRow> rows_of_text(const std::string& folded, const std::string& unfolded,
                                    std::string_view name, const Origin& origin,
                                    const Vocabulary& constants) {
  if (!unfolded.empty() && unfolded != folded) {
    std::vector<MatrixRow> rows = parse_literal(unfolded, name, origin, constants);
    const auto fits = [&](const MatrixRow& row) {
      return row.values.size() == rows[0].values.size();
    };
    if (std::ranges::all_of(rows, fits)) return rows;
  }
  return parse_literal(folded, name, origin, constants);
}

/// An unquoted literal reaches us as a list that YAML has split at its commas.
std::vector<MatrixRow> rows_of_flat_list(const Node& list, std::string_view name, bool one_row,
                                         const Vocabulary& constants) {
  std::string folded;
  std::string unfolded;
  for (const Node::Ref& item : list.items) {
    if (item->as_text(fmt::format("an entry of {}", name)).empty()) item->fail("an entry is empty");
    folded += item->text + ",";
    if (!one_row) unfolded += (item->unfolded.empty() ? item->text : item->unfolded) + ",";
  }
  if (one_row && list.items.empty()) return {{{}, list.origin()}};
  return rows_of_text(folded, unfolded, name, list.origin(), constants);
}

std::vector<MatrixRow> rows_of_list(const Node& list, std::string_view name,
                                    const Vocabulary& constants) {
  const auto is_list = [](const Node::Ref& item) { return item->kind == Node::Kind::list; };
  const auto is_text_row = [](const Node::Ref& item) {
    return cells_in(item->text).size() > 1 && item->unfolded.empty() &&
           item->text.find(';') == std::string::npos;
  };
  const bool nested = std::ranges::any_of(list.items, is_list);
  if (!nested && !std::ranges::all_of(list.items, is_text_row))
    return rows_of_flat_list(list, name, false, constants);
  std::vector<MatrixRow> rows;
  for (const Node::Ref& row : list.items) {
    if (nested && !is_list(row))
      row->fail(fmt::format("each row of {} must be a list of numbers", name));
    std::ranges::move(nested ? rows_of_flat_list(*row, name, true, constants)
                             : parse_literal(row->text, name, row->origin(), constants),
                      std::back_inserter(rows));
  }
  return rows;
}

Sparse from_entries(const Node& map, std::string_view name, const Vocabulary& constants) {
  map.allow_only({"rows", "columns", "entries"}, name);
  const auto size = [&](const char* key) {
    const Node* value = map.find(key);
    if (value == nullptr) map.fail(fmt::format("the sparse matrix {} needs '{}'", name, key));
    return value->as_count(key, limit::states);
  };
  MatrixBuilder builder(size("rows"), size("columns"), map.origin());
  if (const Node* entries = map.find("entries")) {
    for (const Node::Ref& entry : entries->as_list("entries")) {
      const auto& parts = entry->as_list("an entry");
      if (parts.size() != 3) entry->fail("an entry is [row, column, value], counted from 1");
      builder.add(parts[0]->as_count("a row", limit::states) - 1,
                  parts[1]->as_count("a column", limit::states) - 1,
                  parts[2]->as_number(name, constants), entry->origin());
    }
  }
  return builder.finish();
}

}  // namespace

std::string extension_of(std::string_view reference) {
  const std::string lower = text::lowercase(text::trim(reference));
  for (const char* archive : {".mat", ".npz"}) {
    if (lower.find(std::string(archive) + '#') != std::string::npos) return archive;
  }
  return std::filesystem::path(lower).extension().string();
}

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
    const auto& [values, where, cells] = rows[i];
    if (values.size() != columns) {
      throw InputError(where, fmt::format("row {} of {} has {} entries, but row 1 has {}", i + 1,
                                          name, values.size(), columns));
    }
    for (std::size_t j = 0; j < columns; ++j) builder.add(i, j, values[j], where);
  }
  return builder.finish();
}

bool is_stored(const Node& value) {
  if (value.kind == Node::Kind::matrix) return true;
  return value.kind == Node::Kind::scalar &&
         std::ranges::count(std::array{".mat", ".npy", ".npz", ".mtx", ".csv", ".tsv", ".txt"},
                            extension_of(value.text)) > 0;
}

std::vector<MatrixRow> rows_in(const Node& value, std::string_view name,
                               const Vocabulary& constants) {
  if (value.kind == Node::Kind::list) return rows_of_list(value, name, constants);
  const std::string extension = extension_of(value.text);
  if (extension.size() > 2 &&
      extension.find_first_not_of("abcdefghijklmnopqrstuvwxyz", 1) == std::string::npos &&
      !text::parse_number(value.text)) {
    value.fail(fmt::format("{} names a {} file; a matrix comes from .mat, .npy, .npz, .mtx or .csv",
                           name, extension));
  }
  return rows_of_text(value.text, value.unfolded, name, value.origin(), constants);
}

Sparse MatrixReader::read(const Node& value, std::string_view name, const Vocabulary& constants,
                          ExpectedSize expected) {
  if (constants.noise != nullptr && constants.end == Vocabulary::End::none && !is_stored(value)) {
    const Sparse low = read(value, name, constants.taking(Vocabulary::End::low));
    const Sparse high = read(value, name, constants.taking(Vocabulary::End::high));
    radii_[&value] = Sparse((high - low).cwiseAbs() / 2).pruned();
    return (low + high) / 2;
  }
  if (value.kind == Node::Kind::map) return from_entries(value, name, constants);
  if (!is_stored(value))
    return matrix_from_rows(rows_in(value, name, constants), name, value.origin());
  if (value.matrix) return *value.matrix;
  if (files_ == nullptr) value.fail("only a model that is read from a file may name other files");
  return files_->read(value, name, expected);
}

Sparse MatrixReader::radius_of(const Node* value, Eigen::Index rows, Eigen::Index columns) const {
  const auto found = radii_.find(value);
  if (found == radii_.end() || found->second.nonZeros() == 0) return {rows, columns};
  return found->second.rows() == rows ? found->second : Sparse(found->second.transpose());
}

}  // namespace dodona::reach::detail

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/reach/model.hpp>

#include "document.hpp"

namespace dodona::reach::detail {

/// A matrix being read. Entries at the same place add up.
class MatrixBuilder {
public:
  /// Throws InputError if the size is past the limit.
  MatrixBuilder(std::size_t rows, std::size_t columns, const Origin& origin);

  /// Throws InputError outside the matrix or on a value that is not finite. Positions count from 0.
  void add(std::size_t row, std::size_t column, double value, const Origin& origin);
  [[nodiscard]] Sparse finish() const;

private:
  std::size_t rows_;
  std::size_t columns_;
  std::vector<Eigen::Triplet<double>> entries_;
};

/// A row of numbers, and where it stands.
struct MatrixRow {
  std::vector<double> values;
  Origin origin;
};

/// Throws InputError if the rows differ in length.
Sparse matrix_from_rows(const std::vector<MatrixRow>& rows, std::string_view name,
                        const Origin& origin);

Sparse parse_csv_matrix(std::string_view content, const std::string& source);
Sparse parse_matrix_market(std::string_view content, const std::string& source);

struct MatVariable {
  Sparse matrix;
  std::vector<std::string> neighbours;  ///< The names of all the variables in its file.
};
MatVariable read_mat_variable(const std::filesystem::path& path, const std::string& name);

/// Reads the matrices of one model, in any of their forms.
class MatrixReader {
public:
  /// Without a folder, no file may be named.
  explicit MatrixReader(std::optional<std::filesystem::path> folder) : folder_(std::move(folder)) {}

  /// A flat list of numbers is one row.
  Sparse read(const Value& value, std::string_view name);
  /// One for each .mat file with a descriptor matrix E that was not read.
  [[nodiscard]] std::vector<std::string> warnings() const;

private:
  Sparse from_file(const Value& value, std::string_view name);

  std::optional<std::filesystem::path> folder_;
  std::map<std::string, bool> descriptor_used_;
};

}  // namespace dodona::reach::detail

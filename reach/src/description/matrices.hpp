#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/reach/description.hpp>

#include "../syntax/literals.hpp"
#include "node.hpp"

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

/// Throws InputError if the rows differ in length.
Sparse matrix_from_rows(const std::vector<MatrixRow>& rows, std::string_view name,
                        const Origin& origin);

/// What the model already says of a matrix, which can tell a header from a row.
struct ExpectedSize {
  bool square = false;
  std::optional<std::size_t> rows{};
};

/// A file that could be read has no matrix of the name that was asked for.
class MissingMatrix : public InputError {
public:
  using InputError::InputError;
};

/// The files that a description names. Each is read once, and threads may share them.
class MatrixFiles {
public:
  MatrixFiles() = default;
  virtual ~MatrixFiles() = default;
  MatrixFiles(const MatrixFiles&) = delete;
  MatrixFiles& operator=(const MatrixFiles&) = delete;

  /// The matrix for the key `name`, from the file that `reference` names.
  virtual Sparse read(const Node& reference, std::string_view name, ExpectedSize expected) = 0;
  /// Gives `model` the paths, and warnings about what was left out, such as a header.
  virtual void report_to(Model& model) const = 0;
};

/// That of a file's name, which may go on into the file, as in plant.mat#A.
std::string extension_of(std::string_view reference);
/// Whether it is a matrix of numbers, or names a file that has one.
bool is_stored(const Node& value);
/// The rows of a matrix that is written out, as a list or as text.
std::vector<MatrixRow> rows_in(const Node& value, std::string_view name,
                               const Vocabulary& constants);

/// Works out the matrices of one model, from any of their forms.
class MatrixReader {
public:
  /// With no `files`, none may be named.
  explicit MatrixReader(MatrixFiles* files) : files_(files) {}

  /// A flat list of numbers is one row.
  Sparse read(const Node& value, std::string_view name, const Vocabulary& constants,
              ExpectedSize expected = {});
  /// How far the entries of a matrix that was read with noise may be off, in the shape that the
  /// model has given it. `value` may be null.
  [[nodiscard]] Sparse radius_of(const Node* value, Eigen::Index rows, Eigen::Index columns) const;

private:
  MatrixFiles* files_;
  std::map<const Node*, Sparse> radii_;
};

}  // namespace dodona::reach::detail

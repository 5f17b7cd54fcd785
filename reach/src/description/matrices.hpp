#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/reach/model_file.hpp>

#include "../readers/yaml.hpp"
#include "../readers/literals.hpp"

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

/// Adds a warning for each line or column that it leaves out.
Sparse parse_csv_matrix(std::string_view content, const std::string& source, ExpectedSize expected,
                        std::vector<std::string>& warnings);
Sparse parse_matrix_market(std::string_view content, const std::string& source);

/// One of the matrices in a MATLAB or NumPy file.
struct NamedMatrix {
  Sparse matrix;
  /// The name of a matrix E or e beside it that could be a descriptor matrix.
  std::optional<std::string> descriptor{};
};
/// `name` may lead into structs, as in sys.A.
NamedMatrix read_mat_variable(const std::filesystem::path& path, const std::string& name);
NamedMatrix parse_mat_version_4(std::string_view bytes, const std::string& source,
                                const std::string& name);
/// `name` is ignored where the file holds one matrix only, unless it is `required`.
NamedMatrix parse_numpy(std::string_view bytes, const std::string& source, const std::string& name,
                        bool required);

bool names_a_file(const Value& value);
/// The rows of a matrix that is written out, as a list or as text.
std::vector<MatrixRow> rows_in(const Value& value, std::string_view name,
                               const Vocabulary& constants);

/// Reads the matrices of one model, in any of their forms. It opens each file once.
class MatrixReader {
public:
  /// Without a folder, no file may be named.
  explicit MatrixReader(std::optional<std::filesystem::path> folder, Arrays arrays = {})
      : folder_(std::move(folder)), arrays_(std::move(arrays)) {}

  /// A flat list of numbers is one row.
  Sparse read(const Value& value, std::string_view name, const Vocabulary& constants,
              ExpectedSize expected = {});
  /// How far the entries of a matrix that was read with noise may be off, in the shape that the
  /// model has given it. `value` may be null.
  [[nodiscard]] Sparse radius_of(const Value* value, Eigen::Index rows, Eigen::Index columns) const;
  /// About what was left out of the files, such as a header or a descriptor matrix.
  [[nodiscard]] std::vector<std::string> warnings() const;
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

private:
  Sparse from_file(const Value& value, std::string_view name, ExpectedSize expected);

  std::optional<std::filesystem::path> folder_;
  Arrays arrays_;
  std::vector<std::filesystem::path> files_;
  std::map<std::pair<const Value*, std::string>, Sparse> loaded_;
  std::map<const Value*, Sparse> radii_;
  std::vector<std::string> warnings_;
  /// For each file and descriptor matrix in it, whether the model reads that.
  std::map<std::pair<std::string, std::string>, bool> descriptor_used_;
};

}  // namespace dodona::reach::detail

#pragma once

#include <filesystem>

#include <dodona/reach/model_file.hpp>

#include "../../description/matrices.hpp"

namespace dodona::reach::detail {

/// Those of `folder`. A name in `arrays` stands for that matrix, and is not opened.
std::shared_ptr<MatrixFiles> matrix_files_in(std::filesystem::path folder, Arrays arrays);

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

}  // namespace dodona::reach::detail

#include "matrix_files.hpp"

#include <algorithm>
#include <mutex>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

namespace dodona::reach::detail {
namespace {

class Folder final : public MatrixFiles {
public:
  Folder(std::filesystem::path folder, Arrays arrays)
      : folder_(std::move(folder)), arrays_(std::move(arrays)) {}

  Sparse read(const Node& reference, std::string_view name, ExpectedSize expected) override {
    if (const auto given = arrays_.find(reference.text); given != arrays_.end())
      return *given->second;
    const std::scoped_lock lock(mutex_);
    const std::pair key(reference.text, std::string(name));
    const auto known = loaded_.find(key);
    return known != loaded_.end() ? known->second : loaded_[key] = load(reference, name, expected);
  }

  void report_to(Model& model) const override {
    const std::scoped_lock lock(mutex_);
    model.files = paths_;
    for (const std::string& warning : warnings_) {
      if (std::ranges::count(model.warnings, warning) == 0) model.warnings.push_back(warning);
    }
    for (const auto& [place, used] : descriptor_used_) {
      if (used) continue;
      model.warnings.push_back(fmt::format(
          "{} holds a descriptor matrix {}, which the model does not use. If the system is "
          "E dx/dt = A x + B u, these results are for another system",
          place.first, place.second));
    }
  }

private:
  Sparse load(const Node& value, std::string_view name, ExpectedSize expected) {
    const std::string reference = text::replace_all(text::trim(value.text), "\\", "/");
    const std::string extension = extension_of(reference);
    const bool named = !text::lowercase(reference).ends_with(extension);
    const std::size_t hash = named ? reference.rfind('#') : std::string::npos;
    const std::string path = paths_.emplace_back(folder_ / reference.substr(0, hash)).string();
    const std::string variable = named ? reference.substr(hash + 1) : std::string(name);
    try {
      if (extension == ".mtx") return parse_matrix_market(text::read_file(path), path);
      if (extension != ".mat" && !extension.starts_with(".np"))
        return parse_csv_matrix(text::read_file(path), path, expected, warnings_);
      const NamedMatrix found = extension == ".mat"
                                    ? read_mat_variable(path, variable)
                                    : parse_numpy(text::read_bytes(path), path, variable, named);
      if (found.descriptor)
        descriptor_used_[{path, *found.descriptor}] |= variable == found.descriptor;
      return found.matrix;
    } catch (const MissingMatrix& error) {
      throw MissingMatrix(value.origin(), fmt::format("{}: {}", name, error.what()));
    } catch (const InputError& error) {
      value.fail(fmt::format("{}: {}", name, error.what()));
    }
  }

  std::filesystem::path folder_;
  Arrays arrays_;
  mutable std::mutex mutex_;
  std::vector<std::filesystem::path> paths_;
  std::map<std::pair<std::string, std::string>, Sparse> loaded_;  ///< By reference and key.
  std::vector<std::string> warnings_;
  /// For each file and descriptor matrix in it, whether the model reads that.
  std::map<std::pair<std::string, std::string>, bool> descriptor_used_;
};

}  // namespace

std::shared_ptr<MatrixFiles> matrix_files_in(std::filesystem::path folder, Arrays arrays) {
  return std::make_shared<Folder>(std::move(folder), std::move(arrays));
}

}  // namespace dodona::reach::detail

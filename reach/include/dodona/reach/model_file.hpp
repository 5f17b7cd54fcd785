#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <dodona/reach/description.hpp>

namespace dodona::reach {

/// Matrices that a model names as it would files, so each name ends in ".npy".
using Arrays = std::map<std::string, std::shared_ptr<const Sparse>>;

/// What the caller says in place of the file. Messages name these by their command-line flags.
struct ReadOptions {
  std::optional<double> dt{};
  std::optional<std::size_t> steps{};
  std::optional<std::string> unsafe{};
  std::optional<std::string> spec{};
  std::optional<double> epsilon{};
  /// A SpaceEx configuration; by default the model's name with .cfg.
  std::optional<std::filesystem::path> config{};
  /// Whether a model that asks nothing is an error.
  bool needs_specification = true;
  std::optional<Jumps> jumps{};
  /// Values for parameters, as text that a model file could have.
  std::map<std::string, std::string> set{};
  /// A YAML map whose keys stand in place of the file's.
  std::optional<std::string> keys{};
  Arrays arrays{};
  /// Whether write_source is to have the document even of a model with no parameters.
  bool keep_source = false;
  Semantics semantics = Semantics::current;
  /// Stretches the initial set and the input sets about their nominal points.
  std::optional<double> scale{};
};

/// Reads a YAML, JSON or SpaceEx model. Throws InputError with the file, the line and the cause.
Model read_model(const std::filesystem::path& path, const ReadOptions& options = {});

/// Reads YAML or JSON text. `path` names it in messages, and matrix files lie beside it.
Model parse_model(std::string_view yaml, const std::filesystem::path& path = "model",
                  const ReadOptions& options = {});

/// The two stages of those, for a model that is changed or evaluated more than once. A SpaceEx
/// model has no description. The keys of `options` are put in at either stage.
Description read_description(const std::filesystem::path& path, const ReadOptions& options = {});
Description parse_description(std::string_view yaml, const std::filesystem::path& path = "model",
                              const ReadOptions& options = {});
/// Keys that are made in code, whose matrix files lie in `folder`.
Description description_in(const std::filesystem::path& folder, const Entry& keys,
                           const std::string& name = "model");
Model evaluate(Description description, const ReadOptions& options);
/// As read_description, but nothing for a SpaceEx model.
std::optional<Description> description_if_any(const std::filesystem::path& path);
/// The one that `model` keeps, or else one of its numbers.
Description description_of(const Model& model);
/// As self-contained YAML. It must have been evaluated.
std::string write_description(const Description& description);

/// The model as self-contained YAML that reads back to the same numbers. Of a range it has only the
/// middle.
std::string write_model(const Model& model);

/// The same for a model as it was read, but parameters and times stay where they were written, so
/// that they can still be changed.
/// With `arrays`, the matrices of files go there, and the text names them.
std::string write_source(const Model& model, Arrays* arrays = nullptr);

/// Reads what write_model wrote. It opens no file and solves no LP, so every side of the initial
/// and input sets must be given.
Model restore_model(std::string_view yaml, const std::string& source);
Model restore_model(std::string_view yaml, const std::string& source, Semantics semantics);
/// Reads what write_source wrote. It opens no file.
Model restore_source(std::string_view yaml, const std::string& source);
Model restore_source(std::string_view yaml, const std::string& source, Semantics semantics);

}  // namespace dodona::reach

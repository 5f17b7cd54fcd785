#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../description/described.hpp"
#include "../description/evaluate.hpp"
#include "matrix_files/matrix_files.hpp"
#include "options.hpp"
#include "spaceex/spaceex_model.hpp"
#include "yaml.hpp"

namespace dodona::reach {
namespace {

using detail::Described;

/// Throws InputError on a file that only goes with a model.
std::string model_text(const std::filesystem::path& path) {
  const std::string extension = text::lowercase(path.extension().string());
  if (std::ranges::count(std::array{".mat", ".mtx", ".csv", ".npy", ".npz"}, extension) > 0) {
    throw InputError(
        {path.string()},
        fmt::format("holds matrices, not a model; name it in a YAML model, as in 'A: {}{}'",
                    path.filename().string(),
                    extension == ".mat" || extension == ".npz" ? "#A" : ""));
  }
  if (extension == ".cfg") {
    throw InputError(
        {path.string()},
        "is a SpaceEx configuration; give the .xml model, and this with the option `config`");
  }
  return text::read_file(path);
}

bool is_xml(const std::filesystem::path& path, std::string_view content) {
  return text::lowercase(path.extension().string()) == ".xml" ||
         text::trim(content).starts_with('<');
}

[[noreturn]] void refuse_keys(const std::filesystem::path& path) {
  throw InputError({path.string()},
                   "is a SpaceEx model, and has no keys to replace; convert it to YAML first");
}

/// What a saved result has: it may name no file.
Description restored(std::string_view yaml, const std::string& source, Semantics semantics) {
  return Described::from(detail::parse_document(yaml, source), nullptr, semantics);
}

}  // namespace

Description parse_description(std::string_view yaml, const std::filesystem::path& path,
                              const ReadOptions& options) {
  return detail::overridden(
      Described::from(detail::parse_document(yaml, path.string()),
                      detail::matrix_files_in(path.parent_path(), options.arrays),
                      options.semantics),
      options);
}

Description read_description(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string content = model_text(path);
  if (is_xml(path, content)) refuse_keys(path);
  return parse_description(content, path, options);
}

Description description_in(const std::filesystem::path& folder, const Entry& keys,
                           const std::string& name) {
  return Described::from(
      std::make_shared<const detail::Node>(Described::root(Description(keys, name))),
      detail::matrix_files_in(folder, {}), Semantics::current);
}

Description description_of(const Model& model) {
  return model.written ? model.written->description()
                       : restored(write_model(model), model.origin.source, model.semantics);
}

std::optional<Description> description_if_any(const std::filesystem::path& path) {
  const std::string content = model_text(path);
  return is_xml(path, content) ? std::nullopt : std::optional(parse_description(content, path));
}

Model evaluate(Description description, const ReadOptions& options) {
  if (options.config) throw InputError({option_named("config")}, "applies only to SpaceEx models");
  description = detail::overridden(std::move(description), options);
  Model model = description.evaluate(options.needs_specification);
  if (options.keep_source && !model.written)
    model.written = std::make_shared<detail::Source>(description, model);
  return model;
}

Model parse_model(std::string_view yaml, const std::filesystem::path& path,
                  const ReadOptions& options) {
  return evaluate(
      parse_description(yaml, path, {.arrays = options.arrays, .semantics = options.semantics}),
      options);
}

Model restore_model(std::string_view yaml, const std::string& source) {
  return restore_model(yaml, source, Semantics::current);
}

Model restore_model(std::string_view yaml, const std::string& source, Semantics semantics) {
  return detail::evaluate(restored(yaml, source, semantics), detail::Fit::as_written, true);
}

Model restore_source(std::string_view yaml, const std::string& source) {
  return restore_source(yaml, source, Semantics::current);
}

Model restore_source(std::string_view yaml, const std::string& source, Semantics semantics) {
  return restored(yaml, source, semantics).evaluate();
}

Model read_model(const std::filesystem::path& path, const ReadOptions& options) {
  std::string content = model_text(path);
  if (!is_xml(path, content)) {
    Model model = parse_model(content, path, options);
    model.files.push_back(path);
    return model;
  }
  if (options.keys) refuse_keys(path);
  const auto config = options.config.value_or(
      std::filesystem::path(path).replace_extension(path.extension() == ".XML" ? ".CFG" : ".cfg"));
  if (!options.config && !std::filesystem::exists(config)) {
    throw InputError({path.string()}, "has no configuration " + config.filename().string() +
                                          " beside it; name one with the option `config`");
  }
  Model model = detail::read_spaceex(
      {std::move(content), path.string(), text::read_file(config), config.string()}, options);
  model.files = {path, config};
  return model;
}

}  // namespace dodona::reach

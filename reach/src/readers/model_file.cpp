#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/decode.hpp>

#include "../syntax/formulas.hpp"
#include "formats.hpp"

namespace dodona::reach {
namespace {

void check_options(const ReadOptions& options) {
  if (options.dt && !(std::isfinite(*options.dt) && *options.dt > 0)) {
    throw InputError({option_named("dt")}, "must be a number above 0");
  }
  if (options.steps > limit::steps) {
    throw InputError({option_named("steps")},
                     fmt::format("is above the limit of {}", limit::steps));
  }
  if (options.epsilon && !(*options.epsilon > 0 && *options.epsilon < 1)) {
    throw InputError({option_named("epsilon")}, "must lie between 0 and 1, both excluded");
  }
}

}  // namespace

void detail::apply_overrides(Model& model, const Vocabulary& vocabulary,
                             const Vocabulary& constants, const ReadOptions& options) {
  if (options.unsafe) {
    Predicate unsafe = parse_predicate(*options.unsafe, vocabulary, {option_named("unsafe")});
    if (options.spec) {
      // A formula may use p together with the model's other propositions.
      auto p = std::ranges::find(model.propositions, "p", &Proposition::name);
      if (p == model.propositions.end()) p = model.propositions.insert(p, {"p", {}});
      p->predicate = std::move(unsafe);
    } else {
      model.set_unsafe(std::move(unsafe));
    }
  }
  if (options.spec) set_specification(model, *options.spec, constants, {option_named("spec")});
  model.epsilon = options.epsilon.value_or(model.epsilon);
  model.jumps = options.jumps.value_or(model.jumps);
  if (constants.noise == nullptr) model.validate();
}

Model parse_model(std::string_view yaml, const std::filesystem::path& path,
                  const ReadOptions& options) {
  check_options(options);
  if (options.config) throw InputError({option_named("config")}, "applies only to SpaceEx models");
  return detail::read_yaml(yaml, path.string(), path.parent_path(), options);
}

Model restore_model(std::string_view yaml, const std::string& source) {
  return restore_model(yaml, source, Semantics::current);
}

Model restore_model(std::string_view yaml, const std::string& source, Semantics semantics) {
  return detail::restore_yaml(yaml, source, {.semantics = semantics});
}

Model restore_source(std::string_view yaml, const std::string& source) {
  return restore_source(yaml, source, Semantics::current);
}

Model restore_source(std::string_view yaml, const std::string& source, Semantics semantics) {
  return detail::read_yaml(yaml, source, std::nullopt, {.semantics = semantics});
}

Model read_model(const std::filesystem::path& path, const ReadOptions& options) {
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
  std::string content = text::read_file(path);
  if (extension != ".xml" && !text::trim(content).starts_with('<')) {
    Model model = parse_model(content, path, options);
    model.files.push_back(path);
    return model;
  }

  check_options(options);
  if (options.keys) {
    throw InputError({path.string()},
                     "is a SpaceEx model, and has no keys to replace; convert it to YAML first");
  }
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

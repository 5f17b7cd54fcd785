#pragma once

#include <dodona/reach/model_file.hpp>

#include "../syntax/constraints.hpp"

namespace dodona::reach::detail {

/// Without a folder it opens no file.
Model read_yaml(std::string_view yaml, const std::string& source,
                const std::optional<std::filesystem::path>& folder, const ReadOptions& options);

/// As restore_model.
Model restore_yaml(std::string_view yaml, const std::string& source, const ReadOptions& options);

/// A SpaceEx model and its configuration, as decoded text.
struct SpaceExFiles {
  std::string xml;
  std::string xml_name;
  std::string config;
  std::string config_name;
};
Model read_spaceex(const SpaceExFiles& files, const ReadOptions& options);

/// Applies --unsafe, --spec and --epsilon, the last step of every reader.
void apply_overrides(Model& model, const Vocabulary& vocabulary, const Vocabulary& constants,
                     const ReadOptions& options);

}  // namespace dodona::reach::detail

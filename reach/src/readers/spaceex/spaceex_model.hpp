#pragma once

#include <dodona/reach/model_file.hpp>

namespace dodona::reach::detail {

/// A SpaceEx model and its configuration, as decoded text.
struct SpaceExFiles {
  std::string xml;
  std::string xml_name;
  std::string config;
  std::string config_name;
};

Model read_spaceex(const SpaceExFiles& files, const ReadOptions& options);

}  // namespace dodona::reach::detail

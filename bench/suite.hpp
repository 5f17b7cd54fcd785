#pragma once

#include <filesystem>
#include <string>

#include <dodona/reach/model_file.hpp>

namespace dodona::bench {

/// Such as "paper/01-particle".
inline reach::Model model_named(const std::string& name) {
  return reach::read_model(std::filesystem::path(DODONA_MODELS) / (name + ".yaml"));
}

void register_builds();
void register_checks();
void register_engine();

}  // namespace dodona::bench

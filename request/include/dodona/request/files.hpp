#pragma once

#include <dodona/dd/dot.hpp>
#include <dodona/request/settings.hpp>

namespace dodona::request {

/// Finds a mistyped output path before the work, and never lets an output replace one of `inputs`
/// or another output. Throws InputError.
void check_outputs(const std::vector<Path>& outputs, std::vector<std::filesystem::path> inputs);

/// A diagram for other programs.
struct Exports {
  Path dot;
  Path dddmp;

  void declare(Settings& settings);
  /// `names` are as for dd::write_dddmp.
  void write(const dd::Diagram& diagram, const dd::DotOptions& labels,
             const std::vector<std::string>& names = {}) const;
};

}  // namespace dodona::request

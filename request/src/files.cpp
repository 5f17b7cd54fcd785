#include <dodona/dd/dddmp.hpp>
#include <dodona/request/files.hpp>
#include <dodona/text/write.hpp>

namespace dodona::request {

void check_outputs(const std::vector<Path>& outputs, std::vector<std::filesystem::path> inputs) {
  namespace fs = std::filesystem;
  const auto read = std::ssize(inputs);
  for (const Path& path : outputs) {
    std::error_code ignored;
    if (!path || fs::is_other(*path, ignored)) continue;
    text::require_writable(*path);
    const auto full = [&](const fs::path& one) {
      return fs::weakly_canonical(fs::absolute(one), ignored);
    };
    const auto same = std::ranges::find(inputs, full(*path), full);
    if (same != inputs.end()) {
      throw InputError({path->string()},
                       same - inputs.begin() < read
                           ? "is one of the files that this command reads, and would be overwritten"
                           : "is named twice, and would be overwritten");
    }
    inputs.push_back(*path);
  }
}

void Exports::declare(Settings& settings) {
  settings.file("dot", "Write the diagram for Graphviz", dot);
  settings.file("dddmp", "Write the diagram for CUDD or OxiDD", dddmp);
}

void Exports::write(const dd::Diagram& diagram, const dd::DotOptions& labels,
                    const std::vector<std::string>& names) const {
  if (dot) text::write_file(*dot, [&](std::ostream& out) { dd::write_dot(out, diagram, labels); });
  if (dddmp)
    text::write_file(*dddmp, [&](std::ostream& out) { dd::write_dddmp(out, diagram, names); });
}

}  // namespace dodona::request

#include "files.hpp"

#include <dodona/text/write.hpp>

namespace dodona::cli {

void check_outputs(const Arguments& arguments, std::vector<std::filesystem::path> inputs) {
  namespace fs = std::filesystem;
  const auto read = std::ssize(inputs);
  for (const Arguments::Path& path :
       {arguments.output, arguments.dot, arguments.dddmp, arguments.report, arguments.csv}) {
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

reach::Model read_model(const Arguments& arguments) {
  reach::ReadOptions options = arguments.model;
  options.needs_specification = arguments.command != Command::convert;
  reach::Model model = reach::read_model(arguments.input, options);
  check_outputs(arguments, model.files);
  return model;
}

}  // namespace dodona::cli

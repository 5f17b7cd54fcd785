#include "files.hpp"

#include <atomic>

#include <dodona/dd/dddmp.hpp>
#include <dodona/star/result_file.hpp>
#include <dodona/text/write.hpp>

#include "commands.hpp"
#include "print_text.hpp"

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

void export_diagram(const Arguments& arguments, const dd::Diagram& diagram,
                    const dd::DotOptions& labels) {
  if (arguments.dot)
    text::write_file(*arguments.dot,
                     [&](std::ostream& out) { dd::write_dot(out, diagram, labels); });
  if (arguments.dddmp)
    text::write_file(*arguments.dddmp, [&](std::ostream& out) { dd::write_dddmp(out, diagram); });
}

star::Options with_milp_files(star::Options options, const Arguments& arguments) {
  if (!arguments.milp_folder) return options;
  std::error_code error;
  std::filesystem::create_directories(*arguments.milp_folder, error);
  if (error)
    throw InputError({arguments.milp_folder->string()}, "cannot be made: " + error.message());
  options.milp.export_path = [folder = *arguments.milp_folder, format = arguments.milp_format,
                              written = std::make_shared<std::atomic<std::size_t>>()] {
    return folder / fmt::format("milp-{:06}.{}", ++*written, format);
  };
  return options;
}

bool write_files(star::Characterization& result, const Arguments& arguments,
                 const std::stop_token& stop) {
  std::optional<star::Certificates> certificates;
  if (arguments.certificates) certificates = star::certify_or_doubt(result, stop);
  if (arguments.output) star::save(*arguments.output, result, certificates);
  dd::DotOptions labels{result.model->name, {}};
  for (dd::Variable variable; arguments.dot && variable < result.variables.size(); ++variable)
    labels.labels.push_back(result.label(variable));
  export_diagram(arguments, result.words, labels);
  if (arguments.report) write_report(result, arguments, stop);
  if (!arguments.certificates || certificates) return true;
  print_warnings({"the work was stopped, so the result is saved without certificates"});
  return false;
}

reach::Model read_model(const Arguments& arguments) {
  reach::ReadOptions options = arguments.model;
  options.needs_specification = arguments.command != Command::convert;
  reach::Model model = reach::read_model(arguments.input, options);
  check_outputs(arguments, model.files);
  return model;
}

}  // namespace dodona::cli

#pragma once

#include <dodona/dd/dot.hpp>

#include "arguments.hpp"

namespace dodona::cli {

/// Finds a mistyped output path before the work, and never lets an output replace one of `inputs`
/// or another output. Throws InputError.
void check_outputs(const Arguments& arguments, std::vector<std::filesystem::path> inputs);

/// Reads the model, and checks the outputs against every file that this took.
reach::Model read_model(const Arguments& arguments);

/// The options, with the folder of --write-milps made and named in them.
star::Options with_milp_files(star::Options options, const Arguments& arguments);
/// Writes the files that characterize was asked for, and returns whether they are whole.
/// Certifying may put the result in doubt.
bool write_files(star::Characterization& result, const Arguments& arguments,
                 const std::stop_token& stop);
/// Writes the files of --dot and --dddmp.
void export_diagram(const Arguments& arguments, const dd::Diagram& diagram,
                    const dd::DotOptions& labels);

}  // namespace dodona::cli

#pragma once

#include <ostream>
#include <string>
#include <vector>

#include <dodona/reach/claim.hpp>
#include <dodona/report/json_writer.hpp>
#include <dodona/star/detail/inquiry.hpp>

/// An execution as JSON, as text and as CSV.
namespace dodona::report {

/// Writes fields into the current object.
void write_path(JsonWriter& json, const reach::Model& model, const reach::Path& path);
void write_execution(JsonWriter& json, const reach::Model& model,
                     const reach::Execution& execution);

/// Such as "step 5: heating -> cooling; blocks after step 9".
std::string describe(const reach::Model& model, const reach::Path& path);
/// Lines with at most `most_values` of the initial state and of each input. Values are rounded
/// unless that is SIZE_MAX.
void print_execution(std::ostream& out, const reach::Model& model,
                     const reach::Execution& execution, std::size_t most_values);

/// A row for each step of each, with its states, inputs and outputs.
void write_csv(std::ostream& out, const star::Characterization& result,
               const std::vector<star::detail::Answer>& answers);
/// Its parts. `prefix` stands for the first two cells of each row.
std::string csv_heading(const reach::Model& model);
void write_csv_rows(std::ostream& out, const star::Characterization& result,
                    const reach::Simulator& simulator, const reach::Execution& execution,
                    std::string_view prefix);

/// Its fields, into the current object; and a sentence on it.
void write_execution(JsonWriter& json, const reach::Model& model,
                     const reach::TimedExecution& execution);
std::string describe(const reach::Model& model, const reach::TimedExecution& execution);

}  // namespace dodona::report

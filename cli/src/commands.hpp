#pragma once

#include <ostream>
#include <stop_token>

#include "arguments.hpp"

namespace dodona::cli {

Exit run_characterize(const Arguments& arguments);
Exit run_orders(const Arguments& arguments);
Exit run_query(const Arguments& arguments);
Exit run_solutions(const Arguments& arguments);
Exit run_verify(const Arguments& arguments);

void write_page(std::ostream& out, star::Characterization result, const Arguments& arguments,
                const std::stop_token& stop = {});
/// Writes the page that --report or `report -o` names.
void write_report(const star::Characterization& result, const Arguments& arguments,
                  const std::stop_token& stop = {});
/// Throws InputError if --axes does not fit the model.
std::optional<std::array<reach::Expression, 2>> report_axes(const reach::Model& model,
                                                            const Arguments& arguments);

}  // namespace dodona::cli

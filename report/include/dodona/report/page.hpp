#pragma once

#include <ostream>
#include <string>

#include <dodona/star/explain.hpp>
#include <dodona/star/portrait.hpp>

namespace dodona::report {

/// From text such as "x,y". Throws InputError if that does not fit the model.
std::optional<std::array<reach::Expression, 2>> parse_axes(const reach::Model& model,
                                                           const std::optional<std::string>& text);

/// The JSON that the page draws from.
void write_page_data(std::ostream& out, star::Characterization result, const std::string& title,
                     const star::PortraitOptions& options,
                     const star::Explanation* explanation = nullptr);
/// One self-contained HTML page. `title` is for a model that has no name.
void write_page(std::ostream& out, star::Characterization result, const std::string& title,
                const star::PortraitOptions& options,
                const star::Explanation* explanation = nullptr);

}  // namespace dodona::report

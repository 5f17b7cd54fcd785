#pragma once

#include <string_view>

/// Each feeds bytes to one parser. InputError is the only failure allowed.
namespace dodona::fuzz {

void cnf(std::string_view bytes);
void constraint(std::string_view bytes);
void formula(std::string_view bytes);
void graph(std::string_view bytes);
void matrix(std::string_view bytes);
void opb(std::string_view bytes);
void result(std::string_view bytes);
/// The model, a form feed, and the configuration.
void spaceex(std::string_view bytes);
void yaml(std::string_view bytes);

}  // namespace dodona::fuzz

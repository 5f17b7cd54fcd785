#pragma once

#include <ostream>

#include "listing.hpp"

namespace dodona::cli {

/// The words as a grid of steps, or many as an overview, unless a flag asks for them all. Returns
/// whether everything asked for was printed.
bool print_words(std::ostream& out, const star::Characterization& result,
                 const Arguments& arguments, const std::stop_token& stop);

}  // namespace dodona::cli

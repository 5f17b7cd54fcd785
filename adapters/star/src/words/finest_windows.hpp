#pragma once

#include "build.hpp"

/// Complete answers over windows, where the steps take too long. `steps` is a result of over_steps.
namespace dodona::star::detail {

/// The result over the finest windows that can be completed. It begins with one for each
/// proposition. The steps are tried next, and then ever more windows.
Characterization finest_complete(const Characterization& steps, const Options& options);

/// The default order and equivalence, within `budget`.
Options plain_options(const Options& options, Budget& budget);
/// Nothing unless it is complete.
std::optional<Characterization> complete_over(Characterization result,
                                              std::span<const Window> windows,
                                              const Options& options);

}  // namespace dodona::star::detail

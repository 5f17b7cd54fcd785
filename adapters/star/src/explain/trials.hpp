#pragma once

#include <dodona/star/explain.hpp>

namespace dodona::star::detail {

/// Draws executions uniformly from the sets of a result of over_steps, and each jump that may be
/// taken as likely as staying. Nothing if a set is too thin to be hit.
std::optional<Explanation::Trials> random_trials(const Characterization& steps, std::uint64_t seed,
                                                 const std::stop_token& stop);

}  // namespace dodona::star::detail

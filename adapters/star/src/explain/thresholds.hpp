#pragma once

#include <dodona/star/explain.hpp>

/// Figures at which a verdict changes, found by asking for verdicts alone.
namespace dodona::star::detail {

/// Whether some execution violates. Nothing if that takes too long, or `stop` fires.
std::optional<bool> can_violate(reach::Model model, const std::stop_token& stop);

/// For scaling those of `sources` that are `chosen`, and leaving the others as they are.
Scale least_scale(const reach::Model& model, std::span<const reach::Uncertainty> sources,
                  const std::vector<bool>& chosen, const std::stop_token& stop);

/// Gives an explanation that has its sources their causes. Returns whether those are all.
bool find_causes(Explanation& explanation, const std::stop_token& stop);

}  // namespace dodona::star::detail

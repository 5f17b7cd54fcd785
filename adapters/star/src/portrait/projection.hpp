#pragma once

#include <dodona/star/portrait.hpp>

namespace dodona::star::detail {

/// A polygon of up to 32 of the vertices of a convex set's shadow on two quantities.
Polygon outline(const lp::Conditions& table, std::span<const lp::Condition> set, const lp::Form& x,
                const lp::Form& y);

/// Sets the view around the projection's sets, and adds the zones in it.
void frame_and_shade(const reach::Model& model, Projection& projection);

}  // namespace dodona::star::detail

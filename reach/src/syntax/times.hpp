#pragma once

#include <dodona/reach/model.hpp>

#include "constraints.hpp"

/// Points in time, as steps or in seconds: `8`, `8 steps`, `steps - 2`, `1.6s`, `250ms`.
namespace dodona::reach::detail {

/// What a number with no unit counts.
enum class Plain { steps, time };

/// The number of steps that `tokens` have next, which need not be whole. `model` has its dt and its
/// steps.
double read_moment(Tokens& tokens, const Model& model, const Vocabulary& constants,
                   Plain plain = Plain::steps);

/// Whether `text` ends in a unit of time, as "250ms" does.
bool names_a_unit(std::string_view text);
/// The length of time that `tokens` have next. A plain number counts seconds.
double read_seconds(Tokens& tokens, const Vocabulary& constants);

/// `steps`, or the whole number that it misses by rounding alone, as 0.3 / 0.1 misses 3.
double snapped(double steps);

}  // namespace dodona::reach::detail

#pragma once

/// Every margin by which the arithmetic on a model's numbers allows for its own errors. Unless it
/// says otherwise, each is a share of the size of what it is added to. docs/methods.md derives
/// them, and lp/tolerances.hpp takes over once a row is rounded to doubles.
namespace dodona::reach::detail::error_model {

// The model's numbers.

/// A number with more digits is the result of a computation, and not a decimal that was meant.
inline constexpr int decimal_digits = 15;
/// How unsure such a number is: by its last digit.
inline constexpr double computed_number = 0x1p-52;
/// How unsure a decimal is taken to be. It is far above what 106 bits lose in a million steps, so
/// that equal decimals are seen to be equal.
inline constexpr double decimal_number = 0x1p-80;
/// The same for dt, for the series' divisions, which are inexact even where dt is not.
inline constexpr double sampling_time = 0x1p-84;

// From what is tracked to an uncertainty.

/// Drift follows one direction in which the numbers may be off, so it counts this many times.
inline constexpr double drift_factor = 4;
/// A tracked error has a relative error of about 2^-53 for each operation. This allows for 8,192.
inline constexpr double of_tracked_error = 0x1p-40;
/// The part of that which moves into the drift whenever an error is folded into its value.
inline constexpr double of_folded_error = 0x1p-46;
/// What a sum of 106 bits may have lost, as a share of its terms, in case they cancel.
inline constexpr double cancellation = 0x1p-92;

// Series.

/// A term below this share of its entry changes none of 106 bits.
inline constexpr double last_term = 0x1p-108;
/// Nor does one count that is this small beside the largest entry: no two units differ so much.
inline constexpr double negligible_entry = 1e-100;
/// What a Krylov step in plain doubles may be off by, as a share of the whole vector.
inline constexpr double krylov_step = 1e-13;

// Underflow. These two are absolute.

/// From this size on a number has all its digits. Below, even its error is losing some.
inline constexpr double whole_from = 0x1p-960;
/// More than underflow can take from a product. It is a normal double, so that a processor that
/// flushes the others to 0 keeps it.
inline constexpr double lost_to_underflow = 0x1p-1020;

// Plain doubles.

/// What a few operations on doubles may lose.
inline constexpr double few_roundings = 0x1p-48;
/// What a sum of some hundred products may lose, as a share of its terms.
inline constexpr double many_roundings = 1e-12;
/// By this share of its terms a hull's bound moves out: so far that no tie is decided there.
inline constexpr double hull = 1e-9;

// Equality.

/// What a range that is proved by an LP may exceed the true one by, as a share of that over the
/// box. A value that passes a limit by no more, as a saturated one does its own, is on it.
inline constexpr double proved_range = 1e-12;
/// Two states that differ by more are never taken for one, however unsure they are.
inline constexpr double same_state = 0x1p-44;
/// A value that is the same for all executions, and that the arithmetic cannot tell from a
/// threshold, is on it if both are known to this share. Otherwise it is in doubt.
inline constexpr double tie = 1e-12;
/// A number with this many digits may be a fraction that was rounded by that much.
inline constexpr int tie_digits = 12;
/// A counter must also be known to this share of what one step adds to it.
inline constexpr double share_of_a_tick = 1e-3;
/// In a plain simulation, a comparison this close may have gone either way. It is a few times what
/// the LPs allow a firm row.
inline constexpr double simulation = 1e-8;

}  // namespace dodona::reach::detail::error_model

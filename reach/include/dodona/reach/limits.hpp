#pragma once

#include <cstddef>

/// Input past these limits is refused at once.
namespace dodona::reach::limit {

inline constexpr std::size_t states = 200'000;  ///< Also of inputs, and of outputs.
inline constexpr std::size_t steps = 1'000'000;
inline constexpr std::size_t input_values = 50'000'000;  ///< Inputs times steps.
inline constexpr std::size_t modes = 10'000;
inline constexpr std::size_t transitions = 1'000'000;
inline constexpr std::size_t nesting = 200;  ///< Of expressions, formulas, YAML and networks.
inline constexpr std::size_t formula_size = 100'000;  ///< Of what a weak until repeats.
inline constexpr std::size_t phases = 100'000;        ///< Of an input schedule.
inline constexpr std::size_t ranges = 6;              ///< Parameters that have one.
inline constexpr std::size_t kinks = 2'048;           ///< In one run of the code, with the neurons.
inline constexpr std::size_t code_lines = 1'000;      ///< Also of the periods in a delay.
inline constexpr std::size_t aliased_values = 1'000'000;  ///< That YAML aliases may add.

}  // namespace dodona::reach::limit

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/core/error.hpp>
#include <dodona/reach/expression.hpp>

namespace dodona::reach {

/// The steps from `first` to `last`, both included.
struct StepRange {
  Step first;
  Step last;

  [[nodiscard]] bool contains(Step step) const { return first <= step && step <= last; }
};

/// A bounded MTL formula. All other operators are written with these. By default it is true, the
/// empty conjunction.
struct Formula {
  enum class Kind {
    all,
    any,
    negation,
    proposition,
    until,
    since,     ///< The mirror image of until. It reads nothing before step 0.
    until_end  ///< An until whose window ends at the step `window.last`, wherever it is read.
  };
  Kind kind = Kind::all;
  std::vector<Formula> parts{};  ///< For `f U g`: f, then g.
  std::size_t proposition = 0;
  StepRange window{};
  /// The shares of a step by which the interval that was written passes each end of `window`.
  std::array<double, 2> overhang{};

  [[nodiscard]] bool is_true() const { return kind == Kind::all && parts.empty(); }
  [[nodiscard]] bool is_temporal() const { return kind >= Kind::until; }
};

/// A formula, and the text that it was read from.
struct Specification {
  std::string text = "true";
  Formula formula{};
};

/// A formula reads a proposition that does not exist, or a step past the last.
class OutOfScope : public InputError {
public:
  using InputError::InputError;
};

/// Reads a formula over the named propositions. Throws OutOfScope, or InputError on a syntax error,
/// pointing at the column. Times and comparisons need a Model, which has its own ways to read one.
Specification parse_specification(std::string_view source,
                                  const std::vector<std::string>& propositions, Step last_step,
                                  const Origin& origin = {});

/// For each of the propositions, the disjoint, rising ranges of steps at which `formula` reads it.
std::vector<std::vector<StepRange>> steps_read(const Formula& formula, std::size_t propositions);

/// The steps at which the operands of an until are read when it is read at `steps`. The left one is
/// not read at all if the window ends at 0.
StepRange left_steps(const Formula& until, StepRange steps);
StepRange right_steps(const Formula& until, StepRange steps);
/// The same for any formula's operand, counted from 0. Nothing if that is not read.
std::optional<StepRange> operand_steps(const Formula& formula, std::size_t operand,
                                       StepRange steps);

}  // namespace dodona::reach

#include "violations.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include <fmt/format.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/circuit.hpp>

#include "../windows/windows.hpp"

namespace dodona::star {
namespace {

using Gate = dd::Circuit::Gate;
using reach::Formula;
using reach::Step;
using reach::StepRange;

/// Builds gates for "the formula is `wanted`". For false, and and or change places, which pushes
/// every negation down to the variables.
struct Logic {
  dd::Circuit& circuit;
  bool wanted;

  [[nodiscard]] Gate constant(bool value) const { return dd::Circuit::constant(value == wanted); }
  [[nodiscard]] Gate both(Gate a, Gate b) const {
    return wanted ? circuit.both(a, b) : circuit.either(a, b);
  }
  [[nodiscard]] Gate either(Gate a, Gate b) const {
    return wanted ? circuit.either(a, b) : circuit.both(a, b);
  }
};

/// `f U g` over stretches of steps. Stretches join associatively, so a segment tree gives any
/// window as a shallow formula of a logarithmic number of new gates.
class UntilTree {
public:
  struct Stretch {
    Gate throughout;  ///< f holds at every step.
    Gate reached;     ///< g holds at some step, and f at those before it.
  };

  UntilTree(Logic logic, const std::vector<Stretch>& steps)
      : logic_(logic), leaves_(std::bit_ceil(steps.size())), tree_(2 * leaves_, empty()) {
    std::ranges::copy(steps, tree_.begin() + static_cast<std::ptrdiff_t>(leaves_));
    for (std::size_t i = leaves_; --i > 0;) tree_[i] = join(tree_[2 * i], tree_[2 * i + 1]);
  }

  /// From `first` up to, but without, `end`.
  [[nodiscard]] Stretch over(std::size_t first, std::size_t end) const {
    Stretch front = empty();
    Stretch back = empty();
    for (first += leaves_, end += leaves_; first < end; first /= 2, end /= 2) {
      if (first % 2 == 1) front = join(front, tree_[first++]);
      if (end % 2 == 1) back = join(tree_[--end], back);
    }
    return join(front, back);
  }

private:
  [[nodiscard]] Stretch empty() const { return {logic_.constant(true), logic_.constant(false)}; }
  [[nodiscard]] Stretch join(Stretch a, Stretch b) const {
    return {logic_.both(a.throughout, b.throughout),
            logic_.either(a.reached, logic_.both(a.throughout, b.reached))};
  }

  Logic logic_;
  std::size_t leaves_;
  std::vector<Stretch> tree_;
};

class Compiler {
public:
  explicit Compiler(const Characterization& result)
      : result_(result),
        circuit_(result.words),
        of_proposition_(result.model->propositions.size()) {
    for (dd::Variable variable; variable < result.variables.size(); ++variable)
      of_proposition_[result.variables[variable].proposition].push_back(variable);
  }

  dd::Diagram violations(const dd::Limits& limits) {
    return circuit_.select(gates(result_.specification.formula, {}, false).front(), limits);
  }

private:
  /// For each of `steps`, a gate that says that the formula is `wanted` there.
  std::vector<Gate> gates(const Formula& formula, StepRange steps, bool wanted) {
    if (formula.kind == Formula::Kind::negation) return gates(formula.parts[0], steps, !wanted);
    if (formula.is_temporal()) return temporal(formula, steps, wanted);
    if (formula.kind != Formula::Kind::proposition)
      return list(formula.kind, formula.parts, steps, wanted);
    std::vector<Gate> result;
    for (Step step = steps.first; step <= steps.last; ++step)
      result.push_back(atom({formula.proposition, step}, wanted));
    return result;
  }

  Gate atom(reach::Reading reading, bool wanted) {
    if (reading.step > result_.horizon) return dd::Circuit::constant(false);  // Neither is known.
    // Every step of a window reads its variable, which is right where the formula does not cut it.
    const std::vector<dd::Variable>& own = of_proposition_[reading.proposition];
    const auto found = std::ranges::lower_bound(
        own, reading.step, {}, [&](dd::Variable one) { return result_.window(one).last; });
    const bool is_variable = found != own.end() && result_.window(*found).first <= reading.step;
    if (in_doubt(is_variable ? result_.window(*found)
                             : Window{reading.proposition, reading.step, reading.step}))
      return dd::Circuit::constant(false);
    return is_variable ? circuit_.literal(*found, wanted) : dd::Circuit::constant(!wanted);
  }

  [[nodiscard]] bool in_doubt(const Window& window) const {
    return std::ranges::any_of(result_.doubtful, [&](const Window& other) {
      return other.proposition == window.proposition && other.first <= window.last &&
             window.first <= other.last;
    });
  }

  std::vector<Gate> list(Formula::Kind kind, std::span<const Formula> parts, StepRange steps,
                         bool wanted) {
    const Logic logic{circuit_, wanted};
    const bool all = kind == Formula::Kind::all;
    if (parts.size() == 1) return gates(parts[0], steps, wanted);
    std::vector<Gate> result(steps.last - steps.first + 1, logic.constant(all));
    if (parts.empty()) return result;
    const auto front = list(kind, parts.first(parts.size() / 2), steps, wanted);
    const auto back = list(kind, parts.subspan(parts.size() / 2), steps, wanted);
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i] = all ? logic.both(front[i], back[i]) : logic.either(front[i], back[i]);
    }
    return result;
  }

  /// A since is an until that counts its steps backwards from the last one.
  std::vector<Gate> temporal(const Formula& formula, StepRange steps, bool wanted) {
    const Logic logic{circuit_, wanted};
    const auto [near, far] = formula.window;
    const bool past = formula.kind == Formula::Kind::since;
    const auto place = [&](std::size_t step) {
      return past ? steps.last - step : step - steps.first;
    };
    const std::size_t farthest = past ? steps.first - std::min(steps.first, far)
                                 : formula.kind == Formula::Kind::until ? steps.last + far
                                                                        : std::max(steps.last, far);
    std::vector<UntilTree::Stretch> leaves(place(farthest) + 1,
                                           {logic.constant(true), logic.constant(false)});
    for (const std::size_t operand : {1U, 0U}) {
      const std::optional<StepRange> read = reach::operand_steps(formula, operand, steps);
      if (!read) continue;
      for (Step step = read->first;
           const Gate gate : gates(formula.parts[operand], *read, wanted)) {
        UntilTree::Stretch& leaf = leaves[place(std::exchange(step, step.next()))];
        (operand == 0 ? leaf.throughout : leaf.reached) = gate;
      }
    }
    const UntilTree tree(logic, leaves);
    std::vector<Gate> result;
    for (Step step = steps.first; step <= steps.last; ++step) {
      const std::size_t first = std::min(place(step) + near, leaves.size());
      const std::size_t end = std::min(place(step) + far + 1, leaves.size());
      result.push_back(
          logic.both(tree.over(place(step), first).throughout, tree.over(first, end).reached));
    }
    return result;
  }

  const Characterization& result_;
  dd::Circuit circuit_;
  std::vector<std::vector<dd::Variable>> of_proposition_;
};

void require_covered(const Characterization& result, const Origin& origin) {
  if (const auto window = detail::window_cut_by_specification(result))
    throw reach::OutOfScope(
        origin.locate("the formula tells apart the steps of the window " + result.label(*window)));
  const reach::Model& model = *result.model;
  const auto covered = reach::steps_read(model.specification.formula, model.propositions.size());
  const auto asked = reach::steps_read(result.specification.formula, model.propositions.size());
  for (std::size_t p = 0; p < asked.size(); ++p) {
    for (const StepRange range : asked[p]) {
      const auto around = std::ranges::find_if(
          covered[p], [&](StepRange one) { return one.contains(range.first); });
      if (around != covered[p].end() && around->contains(range.last)) continue;
      const std::size_t missing = around == covered[p].end() ? range.first : around->last.next();
      throw reach::OutOfScope(origin.locate(
          fmt::format("the formula reads {} at step {}, which the specification {} did not",
                      model.propositions[p].name, missing, model.specification.text)));
    }
  }
}

}  // namespace

dd::Diagram detail::violations(const Characterization& result, const dd::Limits& limits) {
  return Compiler(result).violations(limits);
}

void detail::restate(Characterization& result, std::string_view formula, const Origin& origin) {
  try {
    result.specification = result.model->parse_specification(formula, origin);
    require_covered(result, origin);
  } catch (const reach::OutOfScope& error) {
    throw reach::OutOfScope(
        std::string(error.what()) +
        "\nThe result does not cover that; characterize the model with this formula instead.");
  }
  result.violating = detail::violations(result);
}

Characterization narrowed(Characterization result, const dd::Diagram& words) {
  result.overview = nullptr;
  result.words = result.words & words;
  result.violating = result.violating & words;
  return result;
}

}  // namespace dodona::star

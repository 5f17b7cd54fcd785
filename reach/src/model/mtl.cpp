#include <algorithm>
#include <utility>

#include <dodona/reach/mtl.hpp>

namespace dodona::reach {
namespace {

void collect_steps(const Formula& formula, StepRange steps,
                   std::vector<std::vector<StepRange>>& read) {
  if (formula.kind == Formula::Kind::proposition) read.at(formula.proposition).push_back(steps);
  for (std::size_t i = 0; i < formula.parts.size(); ++i) {
    if (const auto own = operand_steps(formula, i, steps))
      collect_steps(formula.parts[i], *own, read);
  }
}

}  // namespace

StepRange left_steps(const Formula& until, StepRange steps) {
  return {steps.first, Step{steps.last + until.window.last - 1}};
}

StepRange right_steps(const Formula& until, StepRange steps) {
  return {Step{steps.first + until.window.first}, Step{steps.last + until.window.last}};
}

std::optional<StepRange> operand_steps(const Formula& formula, std::size_t operand,
                                       StepRange steps) {
  const auto [near, far] = formula.window;
  const bool left = operand == 0;
  switch (formula.kind) {
    case Formula::Kind::until:
      if (left && far == 0) return std::nullopt;
      return left ? left_steps(formula, steps) : right_steps(formula, steps);
    case Formula::Kind::until_end:
      if (steps.first + (left ? 1 : 0) > far) return std::nullopt;
      return StepRange{steps.first, Step{far - (left ? 1 : 0)}};
    case Formula::Kind::since: {
      const Step earliest{steps.first - std::min(steps.first, far)};
      if (steps.last < near || (left && (far == 0 || steps.last == 0))) return std::nullopt;
      return left ? StepRange{earliest.next(), steps.last}
                  : StepRange{earliest, Step{steps.last - near}};
    }
    default:
      return steps;
  }
}

std::vector<std::vector<StepRange>> steps_read(const Formula& formula, std::size_t propositions) {
  std::vector<std::vector<StepRange>> read(propositions);
  collect_steps(formula, {}, read);
  for (std::vector<StepRange>& ranges : read) {
    std::sort(ranges.begin(), ranges.end(),
              [](StepRange a, StepRange b) { return a.first < b.first; });
    std::vector<StepRange> merged;
    for (const StepRange range : ranges) {
      if (merged.empty() || range.first > merged.back().last + 1) merged.push_back(range);
      merged.back().last = std::max(merged.back().last, range.last);
    }
    ranges = std::move(merged);
  }
  return read;
}

}  // namespace dodona::reach

#include "margins.hpp"

#include <cmath>

#include <dodona/lp/optimize.hpp>

namespace dodona::star::detail {

double margin_bound(const reach::Snapshot& set, const Margins& margins) {
  double bound = HUGE_VAL;
  for (const reach::Expression& margin : margins) {
    const lp::Range range = set.range(margin);
    bound = std::min(bound, range.center + range.radius);
  }
  return bound;
}

double greatest_margin(const lp::Conditions& table, const reach::Snapshot& set,
                       const Margins& margins) {
  std::vector<lp::Form> forms;
  for (const reach::Expression& margin : margins) forms.push_back(set.form(margin));
  const std::span<const lp::Condition> cuts = set.all_cuts();
  double greatest = -HUGE_VAL;
  for (const lp::Conjunction& part : set.sets) {
    std::vector<lp::Condition> members(cuts.begin(), cuts.end());
    members.insert(members.end(), part.members().begin(), part.members().end());
    const auto deepest = lp::best_cell(
        table, members, [&](auto cell) { return lp::maximize(table, cell, forms); }, greatest);
    if (deepest) greatest = deepest->value;
  }
  return greatest;
}

bool is_plain(const reach::Snapshot& set, const Margins& margins) {
  return margins.size() == 1 && set.domain.empty() && set.sets.front().members().empty() &&
         set.all_cuts().empty();
}

}  // namespace dodona::star::detail

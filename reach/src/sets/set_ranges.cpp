#include "set_ranges.hpp"

#include <algorithm>

namespace dodona::reach::detail {

SetRanges::SetRanges(const Model& model, const Basis& basis, Judge& judge)
    : basis_(basis), judge_(judge) {
  initial_.table.flatten(basis.initial().inside(initial_.table, basis.initial_set()),
                         initial_.cuts);
  only_boxes_ = initial_.cuts.empty();
  for (const auto& [from, set] : model.phases()) {
    if (set.cuts.empty()) continue;
    Block& block = inputs_[basis.phase_of(from)];
    block.table.flatten(basis.input(from).inside(block.table, set), block.cuts);
    only_boxes_ = only_boxes_ && block.cuts.empty();
  }
}

lp::Interval SetRanges::over(const Block& block, std::span<const double> coefficients) {
  const lp::Form form{{coefficients.begin(), coefficients.end()}};
  const double radius = form.range().radius;
  if (block.cuts.empty() || radius == 0) return {-radius, radius};
  const auto greatest = [&](const lp::Form& of) {
    return lp::upper_bound(block.table, block.cuts, of,
                           judge_.multipliers(block.table, block.cuts, of));
  };
  const double high = greatest(form);
  return {-greatest(-form), high};
}

lp::Interval SetRanges::over_all(const lp::Form& form) {
  std::vector<double> columns(form.first);
  columns.insert(columns.end(), form.coefficients.begin(), form.coefficients.end());
  std::span<const double> rest(columns);
  const auto take = [&](std::size_t count) {
    const auto block = rest.first(std::min(count, rest.size()));
    rest = rest.subspan(block.size());
    return block;
  };
  lp::Interval sum = over_initial(take(basis_.initial().columns()));
  for (Step step; !rest.empty(); ++step) sum += over_input(take(basis_.input().columns()), step);
  return sum;
}

}  // namespace dodona::reach::detail

#include "set_ranges.hpp"

#include <algorithm>

namespace dodona::reach::detail {

SetRanges::SetRanges(const Model& model, const Basis& basis, Judge& judge)
    : basis_(basis), judge_(judge), initial_(basis.initial_set()) {
  for (const Phase& phase : model.phases()) inputs_.emplace_back(phase.set);
  only_boxes_ = !initial_.has_cuts() && std::ranges::none_of(inputs_, &Support::has_cuts);
}

lp::Interval SetRanges::over(const Support& set, std::span<const double> coefficients) {
  const Eigen::Map<const Eigen::VectorXd> vector(coefficients.data(), std::ssize(coefficients));
  const double high = set.greatest(vector, &judge_);
  return {set.has_cuts() ? -set.greatest(-vector, &judge_) : -high, high};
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

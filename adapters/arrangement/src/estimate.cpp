#include "estimate.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include <dodona/arrangement/detail/plan.hpp>
#include <dodona/core/stopped.hpp>

namespace dodona::arrangement::detail {

CellEstimator::CellEstimator(const Arrangement& arrangement, const dd::Order& order,
                             lp::Backend backend, std::stop_token stop)
    : arrangement_(arrangement), order_(order), backend_(backend), stop_(std::move(stop)) {}

void CellEstimator::keep_up(std::uint64_t questions) {
  if (settled_ || questions < (oracle_ ? plan::look_after : plan::glance_after)) return;
  if (!oracle_) {
    oracle_.emplace(arrangement_.table(), backend_, stop_);
    if (estimate(plan::glance_prefixes) * plan::glance_error < plan::few_words) return;
  }
  settled_ = true;
  if (const double cells = estimate(plan::look_prefixes); cells >= plan::few_words) many_ = cells;
}

double CellEstimator::estimate(std::size_t followed) try {
  constexpr double countless_cells = 1e12;  // No walk would end.
  std::mt19937_64 random(1);
  std::vector<lp::Region> prefixes{arrangement_.root()};
  double cells = 1;
  for (dd::Level level; level < order_.size() && !prefixes.empty() && cells < countless_cells;
       ++level) {
    std::vector<lp::Region> children;
    for (std::size_t i = 0; i < 2 * prefixes.size() && !stop_.stop_requested(); ++i) {
      lp::Region child = prefixes[i / 2];
      arrangement_.assign(child, {level, order_[level], i % 2 == 1});
      if (oracle_->settle(child)) children.push_back(std::move(child));
    }
    cells *= static_cast<double>(children.size()) / static_cast<double>(prefixes.size());
    for (; children.size() > followed; children.pop_back())
      std::swap(children[random() % children.size()], children.back());
    prefixes = std::move(children);
  }
  return std::min(cells, countless_cells);
} catch (const Stopped&) {
  return 0;
}

}  // namespace dodona::arrangement::detail

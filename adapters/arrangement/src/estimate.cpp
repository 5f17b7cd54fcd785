#include "estimate.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include <dodona/core/stopped.hpp>

namespace dodona::arrangement::detail {

double estimate_cells(const Arrangement& arrangement, const dd::Order& order, lp::Oracle& oracle,
                      double enough, const std::stop_token& stop) try {
  constexpr std::size_t followed = 8;
  std::mt19937_64 random(1);
  std::vector<lp::Region> prefixes{arrangement.root()};
  double estimate = 1;
  for (dd::Level level; level < order.size() && !prefixes.empty() && estimate < enough; ++level) {
    std::vector<lp::Region> children;
    for (std::size_t i = 0; i < 2 * prefixes.size() && !stop.stop_requested(); ++i) {
      lp::Region child = prefixes[i / 2];
      arrangement.assign(child, {level, order[level], i % 2 == 1});
      if (oracle.settle(child)) children.push_back(std::move(child));
    }
    estimate *= static_cast<double>(children.size()) / static_cast<double>(prefixes.size());
    for (; children.size() > followed; children.pop_back())
      std::swap(children[random() % children.size()], children.back());
    prefixes = std::move(children);
  }
  return std::min(estimate, enough);
} catch (const Stopped&) {
  return 0;
}

}  // namespace dodona::arrangement::detail

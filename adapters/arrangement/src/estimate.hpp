#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>

#include <dodona/arrangement/arrangement.hpp>

namespace dodona::arrangement::detail {

/// Watches a walk, and says when the cells seem too many for one.
class CellEstimator {
public:
  CellEstimator(const Arrangement& arrangement, const dd::Order& order, lp::Backend backend,
                std::stop_token stop);

  /// Call it now and then with the questions that the walk has asked.
  void keep_up(std::uint64_t questions);
  /// About how many cells there are, once they are known to be many.
  [[nodiscard]] std::optional<double> many() const { return many_; }
  [[nodiscard]] lp::Work work() const { return oracle_ ? oracle_->work() : lp::Work{}; }

private:
  /// Follows that many prefixes down, and multiplies their average numbers of children.
  double estimate(std::size_t followed);

  const Arrangement& arrangement_;
  const dd::Order& order_;
  lp::Backend backend_;
  std::stop_token stop_;
  std::optional<lp::Oracle> oracle_;  ///< From the first look on.
  bool settled_ = false;
  std::optional<double> many_;
};

}  // namespace dodona::arrangement::detail

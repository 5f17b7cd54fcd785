#pragma once

#include <functional>
#include <memory>
#include <optional>

#include <Eigen/Core>

#include "zonotope.hpp"

namespace dodona::reach::detail {

using RangeOf = std::function<lp::Interval(const Expression&)>;

/// How far at least a set is from making `predicate` be `wanted`; 0 or less if that is unknown.
double distance_to(const Predicate& predicate, ModeId mode, const RangeOf& range,
                   bool wanted = true);

/// Intervals for the states and then the inputs, always rounded outwards.
struct Box {
  Eigen::ArrayXd low;
  Eigen::ArrayXd high;
  Eigen::Index states = 0;
  /// If there is one, the states lie in it too.
  std::shared_ptr<const Zonotope> shape{};

  [[nodiscard]] auto center() const { return ((low + high) / 2).matrix(); }
  [[nodiscard]] auto radius() const { return ((high - low) / 2).matrix(); }
  [[nodiscard]] auto magnitude() const { return high.max(-low).matrix(); }

  /// False if that is not plain.
  [[nodiscard]] bool contains(const Box& other) const {
    return !shape && (low <= other.low).all() && (other.high <= high).all();
  }
  void join(const Box& other) {
    low = low.min(other.low);
    high = high.max(other.high);
    if (shape != other.shape) shape = nullptr;
  }

  [[nodiscard]] lp::Interval range(const Expression& expression) const;
  [[nodiscard]] double distance(const Predicate& predicate, ModeId mode, bool wanted = true) const {
    return distance_to(
        predicate, mode, [this](const Expression& value) { return range(value); }, wanted);
  }
  /// Shrinks towards the points at which `predicate` is `wanted`. False if there are none.
  bool narrow(const Predicate& predicate, ModeId mode, bool wanted = true);
  /// The same for where `sign * expression` is at most 0.
  bool narrow(const Expression& expression, double sign);
  void assign(const std::vector<Assignment>& assignments);
  /// Moves each point by the shortest way to where `face` is 0. False if none can get there.
  bool project(const Expression& face);
};

}  // namespace dodona::reach::detail

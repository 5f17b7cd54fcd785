#pragma once

#include <span>
#include <vector>

#include <dodona/reach/reach_graph.hpp>

#include "../numbers/effort.hpp"

namespace dodona::reach::detail {

/// The support function of a set: the most that a linear function can be on it.
class Support {
public:
  using Vector = Eigen::Ref<const Eigen::VectorXd>;
  static constexpr Eigen::Index unread = -1;

  /// For greatest() and best() alone.
  explicit Support(const lp::Polytope& set);
  /// Coordinate i of the set is entry `places[i]` of a normal that has `size` entries.
  Support(const lp::Polytope& set, std::span<const Eigen::Index> places, Eigen::Index size);

  /// Makes it that of the set's image under `map`.
  void transform(const Sparse& map) {
    center_ = Eigen::VectorXd(map * center_);
    generators_ = Sparse(generators_ * map.transpose());
  }

  /// The set's points are center() + generators()' * a point of the unit box that meets the cuts.
  [[nodiscard]] const Eigen::VectorXd& center() const { return center_; }
  [[nodiscard]] const Sparse& generators() const { return generators_; }
  [[nodiscard]] bool has_cuts() const { return !cuts_.empty(); }
  /// What one of the questions below costs.
  [[nodiscard]] double work() const;

  /// An upper bound on the product of `coefficients` with such a point, which trusts no solver.
  /// A `judge` suggests the multipliers in place of one.
  [[nodiscard]] double greatest(const Vector& coefficients, Judge* judge = nullptr) const;
  /// A point at which it is about that.
  [[nodiscard]] Eigen::VectorXd best(const Vector& coefficients) const;
  [[nodiscard]] double operator()(const Vector& normal) const;

private:
  Eigen::VectorXd center_;
  Sparse generators_;
  lp::Conditions table_;
  std::vector<lp::Condition> cuts_;
};

}  // namespace dodona::reach::detail

#pragma once

#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>
#include <dodona/lp/polytope.hpp>

namespace dodona::lp {

/// The scaling between a box in the user's units and the unit box. Coordinates of zero width get no
/// column. For a zonotope, the columns are its generators.
class Frame {
public:
  Frame() = default;
  /// Throws std::invalid_argument unless every side is finite and in order.
  explicit Frame(std::vector<Interval> box);

  /// The frame of the set's zonotope, or else of its box.
  static Frame of(const Polytope& set);

  [[nodiscard]] std::size_t columns() const {
    return generators_ ? static_cast<std::size_t>(generators_->cols()) : free_.size();
  }
  [[nodiscard]] std::span<const Interval> box() const { return box_; }
  /// The coordinate of each column; none for a zonotope.
  [[nodiscard]] std::span<const std::size_t> coordinates() const { return free_; }

  /// normal . x + constant, with this frame's columns starting at `first`.
  [[nodiscard]] Form form(const Eigen::Ref<const Eigen::VectorXd>& normal, double constant = 0,
                          std::size_t first = 0) const;
  /// The cuts of `set`, as one firm condition.
  Condition inside(Conditions& table, const Polytope& set, std::size_t first = 0) const;
  /// The point whose columns start at `first` in `point`.
  [[nodiscard]] Eigen::VectorXd unscale(std::span<const double> point, std::size_t first = 0) const;

  [[nodiscard]] const Eigen::VectorXd& center() const { return center_; }
  /// The change in x along each column.
  [[nodiscard]] Eigen::MatrixXd generators() const;

private:
  std::vector<Interval> box_;
  Eigen::VectorXd center_;
  std::vector<std::size_t> free_;
  std::optional<Eigen::MatrixXd> generators_;
};

/// The gap to a row's negation, as Conditions::at_most_zero takes it, if the row has `radius` over
/// the box and only `true_radius` over the set in it.
double negation_gap(double epsilon, double radius, double true_radius);

}  // namespace dodona::lp

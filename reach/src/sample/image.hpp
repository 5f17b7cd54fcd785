#pragma once

#include <algorithm>
#include <limits>
#include <memory>

#include "../unfold/set_ranges.hpp"

namespace dodona::reach::detail {

/// The state at one step of one path, as an affine function of the basis variables. Expressions
/// given to it have no outputs left in them.
class Image {
public:
  using Ref = std::shared_ptr<const Image>;

  Image(const Basis& basis, Step step) : basis_(&basis), step_(step) {}
  virtual ~Image() = default;
  Image(const Image&) = default;
  Image& operator=(const Image&) = delete;

  /// `expression` over the basis variables, taking its inputs from `input_step`.
  [[nodiscard]] lp::Form form(const Expression& expression, Step input_step) const;
  /// The range of that form, where possible without making it.
  [[nodiscard]] lp::Range range(const Expression& expression, Step input_step) const;
  /// How far that form moves from its constant, where the sets are not boxes.
  [[nodiscard]] virtual lp::Interval spread(const Expression& expression, Step input_step,
                                            SetRanges& sets) const {
    return sets.over_all(form(expression, input_step));
  }

  /// One step of a mode's dynamics later.
  [[nodiscard]] virtual Ref advanced(ModeId mode) const = 0;
  [[nodiscard]] virtual Ref reset(const std::vector<Assignment>& assignments) const = 0;

  /// No earlier column has a bearing on this state or a later one.
  [[nodiscard]] virtual std::size_t first_live() const = 0;
  /// The number of coefficients held.
  [[nodiscard]] virtual std::size_t footprint() const = 0;
  /// Two images that are the same have overlapping fingerprints.
  [[nodiscard]] virtual lp::Interval fingerprint() const = 0;
  /// Whether `other`, of the same model and step, differs by rounding alone.
  [[nodiscard]] virtual bool same_as(const Image& other) const = 0;

protected:
  /// For the terms in states alone.
  [[nodiscard]] virtual lp::Form state_form(const Expression& expression) const = 0;
  [[nodiscard]] virtual lp::Range state_range(const Expression& expression) const {
    return state_form(expression).range();
  }

  [[nodiscard]] const Basis& basis() const { return *basis_; }
  [[nodiscard]] Step step() const { return step_; }

private:
  /// The constant, and the terms in inputs.
  [[nodiscard]] lp::Form input_form(const Expression& expression, Step input_step) const;

  const Basis* basis_;
  Step step_;
};

/// For one mode without transitions: pushes each normal through the dynamics, at a cost of one
/// matrix-vector product a step, and makes a row only when asked for it. Steps must be visited in
/// rising order.
Image::Ref pushed_image(const Model& model, const Basis& basis);

/// For any model: carries the whole star forward.
Image::Ref star_image(const Model& model, const Basis& basis);

/// The coefficients of one kind of symbol, as a vector of `size`.
Eigen::VectorXd coefficients_of(const Expression& expression, Symbol::Kind kind, Eigen::Index size);

/// Estimates the rounding error of a quantity that is carried from step to step.
class RoundingModel {
public:
  /// `magnitude` is that of its terms now, and `change` how far it just moved. A quantity that
  /// passes through 0 keeps the error of the values that it came from, and one that decays does
  /// not.
  double update(Step step, double magnitude, double change) {
    constexpr double error_a_step = 8 * std::numeric_limits<double>::epsilon();
    constexpr double setup_steps = 8;
    const auto steps = static_cast<double>(step);
    peak_ = std::max(peak_, magnitude);
    return error_a_step * (steps + setup_steps) * (magnitude + std::min(peak_, steps * change));
  }

private:
  double peak_ = 0;
};

}  // namespace dodona::reach::detail

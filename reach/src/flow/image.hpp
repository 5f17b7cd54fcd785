#pragma once

#include <memory>
#include <stop_token>

#include "../sets/set_ranges.hpp"
#include "flowpipe.hpp"
#include "switched_hull.hpp"

namespace dodona::reach::detail {

/// The state at one step of one path, as an affine function of the basis variables. Expressions
/// given to it have no outputs left in them, and a kink there stands for the column of its index.
/// The `rounding` of what it returns estimates how far that is from the model's exact values.
class Image {
public:
  using Ref = std::shared_ptr<const Image>;

  Image() = default;
  virtual ~Image() = default;
  Image(const Image&) = default;
  Image& operator=(const Image&) = delete;

  /// `expression` over the basis variables, taking its inputs from `input_step`.
  [[nodiscard]] virtual lp::Form form(const Expression& expression, Step input_step) const = 0;
  /// The range of that form, where possible without making it.
  [[nodiscard]] virtual lp::Range range(const Expression& expression, Step input_step) const {
    return form(expression, input_step).range();
  }
  /// How far that form moves from its constant, where the sets are not boxes.
  [[nodiscard]] virtual lp::Interval spread(const Expression& expression, Step input_step,
                                            SetRanges& sets) const {
    return sets.over_all(form(expression, input_step));
  }
  /// Turns to more precise arithmetic for `expression`, and says whether there was any.
  [[nodiscard]] virtual bool sharpen(const Expression& /*expression*/) const { return false; }

  /// One step of a mode's dynamics later.
  [[nodiscard]] virtual Ref advanced(ModeId mode) const = 0;
  /// No earlier column has a bearing on this state or a later one.
  [[nodiscard]] virtual std::size_t first_live() const { return 0; }
  /// The number of doubles held.
  [[nodiscard]] virtual std::size_t footprint() const { return 0; }
};

/// An image that holds the whole star, as jumps and a controller need.
class WholeImage : public Image {
public:
  [[nodiscard]] virtual Ref reset(const std::vector<Assignment>& assignments,
                                  Step input_step) const = 0;
  /// Moved by the shortest way to where `face`, which reads states only, is 0.
  [[nodiscard]] virtual Ref projected(const Expression& face) const = 0;

  /// Two images that are the same have overlapping fingerprints. An unbounded one is never
  /// compared.
  [[nodiscard]] virtual lp::Interval fingerprint() const = 0;
  /// Whether `other`, of the same model and step, differs by rounding alone.
  [[nodiscard]] virtual bool same_as(const Image& other) const = 0;

  // The arithmetic of its derivation, for hulls.

  /// From any box in a mode. The image must outlive it.
  [[nodiscard]] virtual std::unique_ptr<Flowpipe> flowpipe(ModeId mode, const Box& start) const = 0;
  [[nodiscard]] virtual StepMatrix step_matrix(ModeId mode) const = 0;
  /// `system` must outlive it.
  [[nodiscard]] virtual std::unique_ptr<SwitchedHull> switched_hull(
      const Switching& system) const = 0;
};

/// Every image of a model with transitions or a controller is whole.
inline const WholeImage& whole(const Image& image) {
  return dynamic_cast<const WholeImage&>(image);
}

/// For one mode without transitions: pushes each normal through the dynamics, at a cost of one
/// matrix-vector product a step, and makes a row only when asked for it. It is quick if the steps
/// are visited in rising order.
Image::Ref pushed_image(const Model& model, const Basis& basis, const std::stop_token& stop);

/// For any model: carries the whole star forward.
Image::Ref star_image(const Model& model, const Basis& basis, const std::stop_token& stop);

}  // namespace dodona::reach::detail

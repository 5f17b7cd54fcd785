#pragma once

#include <span>
#include <vector>

#include "../sets/set_ranges.hpp"
#include "../sets/tracked_set.hpp"
#include "convolution.hpp"

namespace dodona::reach::detail {

/// The range of a linear function over some independent sets.
struct Reach {
  Total center;
  Total radius;
  double uncertainty = 0;  ///< Of the radius.

  /// With a `sign` of -1, it takes out what it has added before.
  void add(std::span<const Tracked> normal, const TrackedSet& set, double sign = 1);
};

/// What the inputs of all steps so far add to one quantity. The input of `age` steps ago counts by
/// the gain of that age, so each step adds one gain, and moves one from each phase to the next.
/// Where the phases are many boxes, their centres and radii are convolved with the gains instead.
class Gains {
public:
  /// Both must outlive it.
  Gains(const Basis& basis, std::span<const TrackedSet> phases);

  /// That of the next age, with an entry for each input.
  void push_back(std::span<const Tracked> gain);

  [[nodiscard]] const Reach& reach() const { return reach_; }
  /// Whether that has only the precision of plain doubles.
  [[nodiscard]] bool is_rough() const { return !convolved_.empty(); }
  /// The same in full precision, at the cost of a term for each step.
  [[nodiscard]] Reach precise_reach() const;
  /// Appends the coefficients of the inputs' columns.
  void append_to(std::vector<double>& coefficients) const;
  /// For varying inputs with no schedule. Each gain is measured once, however often this is asked.
  lp::Interval spread(SetRanges& sets);

private:
  struct ConvolvedInput {
    Convolution center;
    Convolution radius;
    double size;  ///< The input's greatest magnitude.
  };

  void convolve(std::span<const Tracked> gain);
  [[nodiscard]] std::span<const Tracked> of_age(std::size_t age) const {
    return std::span(gains_).subspan(age * inputs_, inputs_);
  }
  void append(std::size_t age, Step step, std::vector<double>& coefficients) const;

  const Basis* basis_;
  std::span<const TrackedSet> phases_;
  std::size_t inputs_;
  std::size_t ages_ = 0;
  std::vector<Tracked> gains_;  ///< By age. For a constant input, only their sum.
  Reach reach_;
  std::vector<ConvolvedInput> convolved_;
  std::size_t measured_ = 0;  ///< The ages that are in `spread_`.
  lp::Interval spread_;
};

}  // namespace dodona::reach::detail

#include "gains.hpp"

#include <algorithm>
#include <cmath>

#include <dodona/core/detail/each_isa.hpp>

namespace dodona::reach::detail {
namespace {

DODONA_EACH_ISA void add_center(Total& total, std::span<const Tracked> normal,
                                const TrackedSet& set, double sign) {
  Total sum = total;
  for (const auto& [coordinate, size] : set.center)
    sum.add(normal[coordinate] * (sign > 0 ? size : -size));
  total = sum;
}

}  // namespace

void Reach::add(std::span<const Tracked> normal, const TrackedSet& set, double sign) {
  add_center(center, normal, set, sign);
  Total sum = radius;
  double unsure = 0;
  for_each_column(normal, set, [&](double coefficient, double its_uncertainty) {
    sum.add({sign * std::abs(coefficient)});
    unsure += its_uncertainty;
  });
  radius = sum;
  if (sign > 0) uncertainty += unsure;
}

Gains::Gains(const Basis& basis, std::span<const TrackedSet> phases)
    : basis_(&basis), phases_(phases), inputs_(basis.input().box().size()) {
  constexpr std::size_t few_changes = 200;  // These cost about as much as a convolution.
  if (basis.changes().size() <= few_changes || !std::ranges::all_of(phases, &TrackedSet::is_box))
    return;
  for (std::size_t i = 0; i < inputs_; ++i) {
    std::vector<double> centers;
    std::vector<double> radii;
    double size = 0;
    for (Step step; step <= basis.input_rows(); ++step) {
      const lp::Interval side = basis.input(step).box()[i];
      centers.push_back(side.center());
      radii.push_back(side.radius());
      size = std::max({size, -side.low, side.high});
    }
    convolved_.push_back({Convolution(std::move(centers)), Convolution(std::move(radii)), size});
  }
}

void Gains::convolve(std::span<const Tracked> gain) {
  reach_.center = reach_.radius = {};
  for (std::size_t i = 0; auto& [center, radius, size] : convolved_) {
    const Tracked own = gain[i++];
    reach_.center.add({center.next(own.rounded())});
    reach_.radius.add({radius.next(std::abs(own.rounded()))});
    reach_.uncertainty +=
        size * (own.uncertainty() + error_model::many_roundings * std::abs(own.value));
  }
}

Reach Gains::precise_reach() const {
  Reach all;
  for (Step step; step < ages_; ++step)
    all.add(of_age(ages_ - 1 - step), phases_[basis_->phase_of(step)]);
  return all;
}

void Gains::push_back(std::span<const Tracked> gain) {
  if (basis_->constant_input()) {
    gains_.resize(inputs_);
    for (std::size_t i = 0; i < inputs_; ++i) gains_[i] += gain[i];
    ages_ = 1;
    reach_ = {};
    return reach_.add(gains_, phases_.front());
  }
  gains_.insert(gains_.end(), gain.begin(), gain.end());
  const Step now{ages_++};
  if (is_rough()) return convolve(gain);
  reach_.add(gain, phases_.front());
  for (std::size_t phase = 1; const Step from : basis_->changes().first(basis_->phase_of(now))) {
    reach_.add(of_age(now - from), phases_[phase - 1], -1);
    reach_.add(of_age(now - from), phases_[phase++]);
  }
}

void Gains::append(std::size_t age, Step step, std::vector<double>& coefficients) const {
  const std::size_t end = coefficients.size() + basis_->input().columns();
  for_each_column(of_age(age), phases_[basis_->phase_of(step)], [&](double one, double unsure) {
    coefficients.push_back(std::abs(one) <= unsure ? 0 : one);
  });
  coefficients.resize(end);
}

void Gains::append_to(std::vector<double>& coefficients) const {
  if (basis_->input().columns() == 0) return;
  coefficients.reserve(coefficients.size() + ages_ * basis_->input().columns());
  for (Step step; step < ages_; ++step) append(ages_ - 1 - step, step, coefficients);
}

lp::Interval Gains::spread(SetRanges& sets) {
  for (std::vector<double> block; measured_ < ages_; ++measured_, block.clear()) {
    append(measured_, Step{}, block);
    spread_ += sets.over_input(block);
  }
  return spread_;
}

}  // namespace dodona::reach::detail

#include <algorithm>
#include <cmath>

#include <dodona/lp/form.hpp>

#include "kernels.hpp"

namespace dodona::lp {
namespace {

/// Below this a radius is near underflow, and dividing by it could overflow.
constexpr double smallest_radius = 1e-290;

}  // namespace

std::optional<bool> Range::at_most_zero() const {
  if (radius <= std::max(rounding, smallest_radius)) return center <= rounding + radius;
  if (center + radius <= rounding) return true;
  if (center - radius > rounding) return false;
  return std::nullopt;
}

bool Range::too_close_to_call() const {
  return radius > 0 && radius <= rounding && std::abs(center) <= rounding + radius;
}

Range Form::range() const {
  return {constant, detail::sum_of_magnitudes(coefficients), rounding};
}

double Form::operator()(std::span<const double> point) const {
  return constant + detail::dot(coefficients, point.subspan(std::min(first, point.size())));
}

Form& Form::add(double factor, const Form& other) {
  constant += factor * other.constant;
  rounding += std::abs(factor) * other.rounding;
  if (other.coefficients.empty()) return *this;
  if (coefficients.empty()) first = other.first;
  if (other.first < first) {
    coefficients.insert(coefficients.begin(), first - other.first, 0.0);
    first = other.first;
  }
  const std::size_t offset = other.first - first;
  coefficients.resize(std::max(coefficients.size(), offset + other.coefficients.size()));
  detail::add_scaled(std::span(coefficients).subspan(offset), factor, other.coefficients);
  return *this;
}

}  // namespace dodona::lp

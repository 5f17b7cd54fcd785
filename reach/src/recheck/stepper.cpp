#include "stepper.hpp"

#include <algorithm>
#include <cmath>

#include <dodona/core/stopped.hpp>

namespace dodona::reach::detail {

namespace {

/// exp(A) = exp(A + shift) / exp(shift). In a large system, a shift that makes the diagonal
/// positive keeps the terms of a diffusion from cancelling, which allows far longer strides.
double shift_for(const Sparse& a) {
  constexpr Eigen::Index large = 500;
  return a.rows() >= large ? std::max(0.0, -a.diagonal().minCoeff()) : 0;
}

/// How often dt must be halved for a stride whose series loses next to no digits.
int halvings_for(const Sparse& a, double dt, double shift) {
  constexpr double largest_norm = 2;
  constexpr double largest_shift = 256;  // exp of this is still a double.
  constexpr int most_halvings = 1023;    // And so is 2 to this power.
  const Eigen::ArrayXd diagonal = a.diagonal();
  const Eigen::ArrayXd sums = a.cwiseAbs() * Eigen::VectorXd::Ones(a.rows());
  const double norm = (sums - diagonal.abs() + (diagonal + shift).abs()).maxCoeff() - shift;
  const double excess = dt * std::max(norm / largest_norm, shift / largest_shift);
  return excess < 1 ? 0 : std::min(std::ilogb(excess), most_halvings - 1) + 1;
}

DoubleDouble exponential_of(const DoubleDouble& number) {
  DoubleDouble sum(1);
  DoubleDouble term(1);
  for (int k = 1; term.value() > error_model::last_term * sum.value(); ++k) {
    term = term * number / DoubleDouble(k);
    sum += term;
  }
  return sum;
}

}  // namespace

Stepper::Stepper(const Dynamics& dynamics, std::optional<double> dt, bool transposed,
                 std::size_t uses, std::stop_token stop)
    : rows_(static_cast<std::size_t>(dynamics.a.cols() + dynamics.b.cols() + 1)),
      stop_(std::move(stop)) {
  if (!dt) {
    read(dynamics, DoubleDouble(1), transposed);
    return;
  }
  const double shift = shift_for(dynamics.a);
  const int halvings = halvings_for(dynamics.a, *dt, shift);
  const DoubleDouble stride = DoubleDouble::read(*dt) * DoubleDouble(std::ldexp(1.0, -halvings));
  read(dynamics, stride, transposed);
  const DoubleDouble shifted = DoubleDouble(shift) * stride;
  for (std::size_t i = 0; i < rows_.size() && shift > 0; ++i) rows_[i].emplace_back(i, shifted);
  divisor_ = exponential_of(shifted);

  if (repeating_is_cheaper(halvings, shifted.value(), static_cast<double>(uses))) {
    repeats_ = std::ldexp(1.0, halvings);
  } else {
    exponentiate(halvings);
  }
}

void Stepper::read(const Dynamics& dynamics, const DoubleDouble& factor, bool transposed) {
  const auto put = [&](const Sparse& block, Eigen::Index first_column) {
    for (Eigen::Index i = 0; i < block.rows(); ++i) {
      for (Sparse::InnerIterator entry(block, i); entry; ++entry) {
        auto row = static_cast<std::size_t>(i);
        auto column = static_cast<std::size_t>(first_column + entry.col());
        if (transposed) std::swap(row, column);
        rows_[row].emplace_back(column, DoubleDouble::read(entry.value()) * factor);
      }
    }
  };
  put(dynamics.a, 0);
  put(dynamics.b, dynamics.a.cols());
  put(dynamics.c.sparseView(), dynamics.a.cols() + dynamics.b.cols());
}

/// Both ways give the same numbers, so nothing rests on this count of multiplications.
bool Stepper::repeating_is_cheaper(int halvings, double shift, double uses) const {
  constexpr double usual_terms = 50;
  const auto size = static_cast<double>(rows_.size());
  double entries = size;
  for (const auto& row : rows_) entries += static_cast<double>(row.size());
  const double one_series = (usual_terms + 2 * shift) * entries;
  const double repeating = uses * std::ldexp(one_series, halvings);
  const double squaring = size * one_series + halvings * size * size * size + uses * size * size;
  return repeating < squaring;
}

void Stepper::exponentiate(int halvings) {
  for (int squared = 0; squared <= halvings; ++squared) {
    decltype(rows_) next(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      Stopped::throw_if(stop_);
      DoubleDoubles row(rows_.size());
      row[i] = DoubleDouble(1);
      row = squared == 0 ? times_exponential(row) : times_matrix(times_matrix(row));
      for (std::size_t j = 0; j < row.size(); ++j) {
        if (!row[j].is_zero()) next[i].emplace_back(j, row[j]);
      }
    }
    rows_ = std::move(next);
  }
}

DoubleDoubles Stepper::operator()(DoubleDoubles row) const {
  row.resize(rows_.size());
  if (repeats_ == 0) return times_matrix(row);
  for (std::size_t i = 0; static_cast<double>(i) < repeats_; ++i) {
    Stopped::throw_if(stop_);
    row = times_exponential(std::move(row));
  }
  return row;
}

// Nearly all of a check is spent here, and a call for each sum would cost more than the sum.
[[gnu::flatten]] DoubleDoubles Stepper::times_matrix(const DoubleDoubles& row) const {
  DoubleDoubles product(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i].is_zero()) continue;
    for (const auto& [column, entry] : rows_[i]) product[column] += row[i] * entry;
  }
  return product;
}

/// Sums until a term changes no entry that counts.
DoubleDoubles Stepper::times_exponential(DoubleDoubles row) const {
  double floor = 0;
  for (const DoubleDouble& entry : row)
    floor = std::max(floor, error_model::negligible_entry * std::abs(entry.value()));
  DoubleDoubles term = row;
  for (int k = 1, changed = 1; changed > 0; ++k) {
    term = times_matrix(term);
    const DoubleDouble share = DoubleDouble(1) / DoubleDouble(k);
    changed = 0;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (term[i].is_zero()) continue;
      row[i] += term[i] = term[i] * share;
      if (std::abs(term[i].value()) > error_model::last_term * std::abs(row[i].value()) + floor)
        ++changed;
    }
  }
  const DoubleDouble unshift = DoubleDouble(1) / divisor_;
  for (DoubleDouble& entry : row) entry = entry * unshift;
  return row;
}

}  // namespace dodona::reach::detail

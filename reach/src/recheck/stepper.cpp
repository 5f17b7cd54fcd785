#include "stepper.hpp"

#include <algorithm>
#include <cmath>

#include <dodona/core/stopped.hpp>

namespace dodona::reach::detail {

Stepper::Stepper(const Dynamics& dynamics, std::optional<double> dt, bool transposed,
                 std::size_t uses, std::stop_token stop)
    : rows_(static_cast<std::size_t>(dynamics.a.cols() + dynamics.b.cols() + 1)),
      stop_(std::move(stop)) {
  // In a large system, exp(A) = exp(A + shift) / exp(shift) keeps the terms of a diffusion from
  // cancelling, which allows far longer strides.
  constexpr Eigen::Index large = 500;
  constexpr double largest_shift = 256;
  const Eigen::ArrayXd diagonal = dynamics.a.diagonal();
  const double shift = dt && diagonal.size() >= large ? std::max(0.0, -diagonal.minCoeff()) : 0;
  const Eigen::ArrayXd sums = dynamics.a.cwiseAbs() * Eigen::VectorXd::Ones(diagonal.size());
  const double growth = (sums - diagonal.abs() + (diagonal + shift).abs()).maxCoeff() - shift;
  const double norm = std::max(growth, 2 * shift / largest_shift) * dt.value_or(0);
  const int halvings = norm > 2 ? std::min(std::ilogb(norm), 1023) : 0;
  const DoubleDouble time =
      dt ? DoubleDouble::read(*dt) * DoubleDouble(std::ldexp(1.0, -halvings)) : DoubleDouble(1);
  double entries = 0;
  const auto put = [&](const Sparse& block, Eigen::Index first_column) {
    for (Eigen::Index i = 0; i < block.rows(); ++i) {
      for (Sparse::InnerIterator entry(block, i); entry; ++entry, ++entries) {
        const auto row = static_cast<std::size_t>(i);
        const auto column = static_cast<std::size_t>(first_column + entry.col());
        rows_[transposed ? column : row].emplace_back(transposed ? row : column,
                                                      DoubleDouble::read(entry.value()) * time);
      }
    }
  };
  put(dynamics.a, 0);
  put(dynamics.b, dynamics.a.cols());
  put(dynamics.c.sparseView(), dynamics.a.cols() + dynamics.b.cols());
  if (!dt) return;
  const DoubleDouble shifted = DoubleDouble(shift) * time;
  for (std::size_t i = 0; i < rows_.size() && shift > 0; ++i) rows_[i].emplace_back(i, shifted);
  DoubleDouble term(1);
  for (int k = 1; term.value() > 1e-34 * divisor_.value(); ++k)
    divisor_ += term = term * shifted / DoubleDouble(k);

  const double terms = 50 + 2 * shifted.value();
  const auto size = static_cast<double>(rows_.size());
  const double series = terms * (entries + size);
  const double by_repeating = std::ldexp(series * static_cast<double>(uses), halvings);
  if (by_repeating < size * (series + size * (size * halvings + static_cast<double>(uses)))) {
    repeats_ = std::ldexp(1.0, halvings);
    return;
  }
  exponentiate(halvings);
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

DoubleDoubles Stepper::times_matrix(const DoubleDoubles& row) const {
  DoubleDoubles product(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i].is_zero()) continue;
    for (const auto& [column, entry] : rows_[i]) product[column] += row[i] * entry;
  }
  return product;
}

/// Sums until a term changes no entry, however small, that is within 1e-100 of the largest.
DoubleDoubles Stepper::times_exponential(DoubleDoubles row) const {
  double floor = 0;
  for (const DoubleDouble& entry : row) floor = std::max(floor, 1e-100 * std::abs(entry.value()));
  DoubleDoubles term = row;
  for (int k = 1, changed = 1; changed > 0; ++k) {
    term = times_matrix(term);
    const DoubleDouble share = DoubleDouble(1) / DoubleDouble(k);
    changed = 0;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (term[i].is_zero()) continue;
      row[i] += term[i] = term[i] * share;
      if (std::abs(term[i].value()) > 1e-33 * std::abs(row[i].value()) + floor) ++changed;
    }
  }
  const DoubleDouble unshift = DoubleDouble(1) / divisor_;
  for (DoubleDouble& entry : row) entry = entry * unshift;
  return row;
}

}  // namespace dodona::reach::detail

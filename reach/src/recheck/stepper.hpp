#pragma once

#include <optional>
#include <stop_token>
#include <utility>
#include <vector>

#include <dodona/reach/model.hpp>

#include "double_double.hpp"

namespace dodona::reach::detail {

using DoubleDoubles = std::vector<DoubleDouble>;

/// The second opinion's step of one mode: a row vector times M, or times M transposed, where M
/// takes (x, u, 1) to the next x. A continuous M is a plain Taylor series, squared or applied
/// repeatedly.
class Stepper {
public:
  Stepper(const Dynamics& dynamics, std::optional<double> dt, bool transposed, std::size_t uses,
          std::stop_token stop);

  [[nodiscard]] DoubleDoubles operator()(DoubleDoubles row) const;

private:
  /// Fills the rows with [A B c], times `factor`.
  void read(const Dynamics& dynamics, const DoubleDouble& factor, bool transposed);
  [[nodiscard]] bool repeating_is_cheaper(int halvings, double shift, double uses) const;
  /// Replaces the generator by its exponential, squared that many times.
  void exponentiate(int halvings);
  [[nodiscard]] DoubleDoubles times_matrix(const DoubleDoubles& row) const;
  [[nodiscard]] DoubleDoubles times_exponential(DoubleDoubles row) const;

  std::vector<std::vector<std::pair<std::size_t, DoubleDouble>>> rows_;
  DoubleDouble divisor_{1};  ///< Undoes a shift of the generator's diagonal.
  double repeats_ = 0;       ///< If not 0, `rows_` generate that share of a step.
  std::stop_token stop_;
};

}  // namespace dodona::reach::detail

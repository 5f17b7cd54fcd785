#include "clp_model.hpp"

#include <ClpSimplex.hpp>

#include <dodona/lp/tolerances.hpp>

namespace dodona::lp::detail {

ClpModel::ClpModel(std::size_t columns, bool maximize_last)
    : simplex_(std::make_unique<ClpSimplex>()) {
  simplex_->setLogLevel(0);
  // Clp would go through every entry before each solve, though rows are scaled and answers checked.
  constexpr unsigned no_sanity_checks = 128;
  simplex_->setSpecialOptions(simplex_->specialOptions() | no_sanity_checks);
  simplex_->setPrimalTolerance(tolerance::solver);
  simplex_->setDualTolerance(tolerance::solver);
  const std::vector<CoinBigIndex> starts(columns + 1, 0);
  const std::vector<double> low(columns, -1);
  const std::vector<double> high(columns, 1);
  std::vector<double> costs(columns, 0);
  if (maximize_last) costs.back() = -1;
  simplex_->loadProblem(static_cast<int>(columns), 0, starts.data(), nullptr, nullptr, low.data(),
                        high.data(), costs.data(), nullptr, nullptr);
}

ClpModel::~ClpModel() = default;

std::size_t ClpModel::columns() const {
  return static_cast<std::size_t>(simplex_->numberColumns());
}

std::size_t ClpModel::rows() const {
  return static_cast<std::size_t>(simplex_->numberRows());
}

void ClpModel::add_row(const Inequality& row, double last) {
  constexpr double negligible = 1e-18;  // Clp would drop these itself, and warn.
  std::vector<int> indices;
  std::vector<double> values;
  const auto put = [&](std::size_t column, double value) {
    if (std::abs(value) < negligible) return;
    indices.push_back(static_cast<int>(column));
    values.push_back(value);
  };
  for (std::size_t i = 0; i < row.normal.size(); ++i) put(row.first + i, row.normal[i]);
  put(columns() - 1, last);
  simplex_->addRow(static_cast<int>(values.size()), indices.data(), values.data(), 0, 0);
}

void ClpModel::bound_row(std::size_t row, Interval bounds) {
  simplex_->setRowBounds(static_cast<int>(row), bounds.low, bounds.high);
}

ClpModel::Status ClpModel::solve(Method method) {
  // initialSolve() is avoided: it writes a static pointer and replaces the SIGINT handler.
  simplex_->setMaximumIterations(1000 + 50 * (simplex_->numberRows() + simplex_->numberColumns()));
  simplex_->scaling(method == Method::dual ? 0 : 1);
  if (method == Method::dual) {
    simplex_->dual();
  } else {
    simplex_->primal();
  }
  if (simplex_->isProvenOptimal()) return Status::optimal;
  return simplex_->isProvenPrimalInfeasible() ? Status::infeasible : Status::failed;
}

std::span<const double> ClpModel::point() const {
  return {simplex_->getColSolution(), columns()};
}

std::span<const double> ClpModel::duals() const {
  return {simplex_->getRowPrice(), rows()};
}

std::vector<double> ClpModel::ray() const {
  // NOLINTNEXTLINE(*-c-arrays): Clp hands over an array from new[].
  const std::unique_ptr<double[]> owned(simplex_->infeasibilityRay());
  return owned ? std::vector<double>(owned.get(), owned.get() + rows()) : std::vector<double>{};
}

}  // namespace dodona::lp::detail

#include <algorithm>
#include <optional>
#include <utility>

#include <dodona/core/stopped.hpp>
#include <dodona/lp/detail/tableau.hpp>
#include <dodona/lp/tolerances.hpp>

#include "../clp_model.hpp"
#include "../kernels.hpp"
#include "ranged_lp.hpp"

namespace dodona::lp::detail {
namespace {

/// Takes in a row only once its point violates it: on the screen, and where that gives up on Clp.
class LazyLp final : public RangedLp {
public:
  LazyLp(std::span<const Inequality> rows, std::size_t columns, Backend backend, Work& work,
         std::stop_token stop)
      : rows_(rows), columns_(columns), backend_(backend), work_(work), stop_(std::move(stop)) {}

  Status solve(std::span<const Interval> bounds) override {
    const Status status = backend_ == Backend::automatic ? by_screen(bounds) : Status::gave_up;
    ++(status == Status::gave_up ? work_.by_clp : work_.by_screen);
    return status == Status::gave_up ? by_clp(bounds) : status;
  }

  void restart() override { model_.reset(); }

private:
  struct Violation {
    std::size_t row;
    double sign;  ///< 1 if it lies above its bounds, and -1 if under them.
  };

  [[nodiscard]] std::optional<Violation> most_violated(std::span<const double> at,
                                                       std::span<const Interval> bounds) const {
    Stopped::throw_if(stop_);
    std::optional<Violation> worst;
    double furthest = tolerance::solver;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (bounds[i].low == unbounded.low && bounds[i].high == unbounded.high) continue;
      const double value = dot(rows_[i].normal, at.subspan(rows_[i].first));
      const double excess = std::max(value - bounds[i].high, bounds[i].low - value);
      if (excess <= furthest) continue;
      furthest = excess;
      worst = {i, value > bounds[i].high ? 1.0 : -1.0};
    }
    return worst;
  }

  Status by_screen(std::span<const Interval> bounds) {
    constexpr int most_pivots = 1000;
    space_.pivots_left = most_pivots;
    Tableau tableau;
    tableau.reset(space_.irregular_costs(columns_));
    while (const auto worst = most_violated(tableau.point(), bounds)) {
      const bool above = worst->sign > 0;
      Inequality row = rows_[worst->row];
      row.sign = worst->sign;
      const Tableau::Status status =
          tableau.enforce({row, above ? bounds[worst->row].high : -bounds[worst->row].low,
                           static_cast<std::uint32_t>(2 * worst->row + (above ? 1 : 0))},
                          space_);
      if (status == Tableau::Status::gave_up) return Status::gave_up;
      if (status == Tableau::Status::satisfied) continue;
      ray.assign(rows_.size(), 0);
      for (const auto& [tag, value] : space_.ray) ray[tag / 2] += tag % 2 == 1 ? value : -value;
      return Status::infeasible;
    }
    point.assign(tableau.point().begin(), tableau.point().end());
    return Status::feasible;
  }

  void load(std::size_t row) {
    model_->add_row(rows_[row], 1);
    loaded_.push_back(row);
  }

  Status by_clp(std::span<const Interval> bounds) {
    if (!model_) {
      model_ = std::make_unique<ClpModel>(columns_, false);
      loaded_.clear();
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        if (i == 0 || loads_at_once(rows_[i], rows_.size())) load(i);
      }
    }
    while (true) {
      for (std::size_t i = 0; i < loaded_.size(); ++i) model_->bound_row(i, bounds[loaded_[i]]);
      const ClpModel::Status status = model_->solve(ClpModel::Method::dual);
      if (status != ClpModel::Status::optimal)
        return status == ClpModel::Status::infeasible ? take_ray() : Status::gave_up;
      point.resize(columns_);
      std::ranges::transform(model_->point(), point.begin(),
                             [](double value) { return std::clamp(value, -1.0, 1.0); });
      const auto worst = most_violated(point, bounds);
      if (!worst || std::ranges::count(loaded_, worst->row) > 0) return Status::feasible;
      load(worst->row);
    }
  }

  Status take_ray() {
    const std::vector<double> found = model_->ray();
    ray.assign(rows_.size(), 0);
    for (std::size_t i = 0; i < found.size(); ++i) ray[loaded_[i]] = found[i];
    return found.empty() ? Status::gave_up : Status::infeasible;
  }

  std::span<const Inequality> rows_;
  std::size_t columns_;
  Backend backend_;
  Work& work_;
  std::stop_token stop_;
  Tableau::Workspace space_;
  std::unique_ptr<ClpModel> model_;
  std::vector<std::size_t> loaded_;  ///< For each row of the model, which one it is.
};

}  // namespace

std::unique_ptr<RangedLp> lazy_lp(std::span<const Inequality> rows, std::size_t columns,
                                  Backend backend, Work& work, std::stop_token stop) {
  return std::make_unique<LazyLp>(rows, columns, backend, work, std::move(stop));
}

}  // namespace dodona::lp::detail

#include <algorithm>

#include "../clp_model.hpp"
#include "ranged_lp.hpp"

namespace dodona::lp::detail {
namespace {

class ClpLp final : public RangedLp {
public:
  ClpLp(std::span<const Inequality> rows, std::size_t columns) : rows_(rows), columns_(columns) {}

  Status solve(std::span<const Interval> bounds) override {
    if (!model_) {
      model_ = std::make_unique<ClpModel>(columns_, false);
      for (const Inequality& row : rows_) model_->add_row(row, 1);
    }
    for (std::size_t i = 0; i < bounds.size(); ++i) model_->bound_row(i, bounds[i]);
    const ClpModel::Status status = model_->solve(ClpModel::Method::dual);
    if (status == ClpModel::Status::optimal) {
      point.resize(columns_);
      std::ranges::transform(model_->point(), point.begin(),
                             [](double value) { return std::clamp(value, -1.0, 1.0); });
      return Status::feasible;
    }
    ray = status == ClpModel::Status::infeasible ? model_->ray() : std::vector<double>{};
    return ray.empty() ? Status::gave_up : Status::infeasible;
  }

  void restart() override { model_.reset(); }

private:
  std::span<const Inequality> rows_;
  std::size_t columns_;
  std::unique_ptr<ClpModel> model_;
};

}  // namespace

std::unique_ptr<RangedLp> clp_lp(std::span<const Inequality> rows, std::size_t columns) {
  return std::make_unique<ClpLp>(rows, columns);
}

}  // namespace dodona::lp::detail

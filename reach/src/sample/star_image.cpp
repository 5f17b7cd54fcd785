#include <cmath>
#include <optional>
#include <utility>

#include <dodona/core/detail/hash.hpp>

#include "image.hpp"

namespace dodona::reach::detail {
namespace {

/// Samples a mode when it is first entered: a network has many that never are.
class ModeMaps {
public:
  explicit ModeMaps(const Model& model) : model_(&model), maps_(model.modes.size()) {}

  const StepMap& operator[](ModeId mode) {
    if (!maps_[mode])
      maps_[mode] = std::make_unique<StepMap>(model_->modes[mode].dynamics, model_->dt);
    return *maps_[mode];
  }

private:
  const Model* model_;
  std::vector<std::unique_ptr<StepMap>> maps_;
};

class StarImage final : public Image {
public:
  StarImage(const Model& model, const Basis& basis)
      : Image(basis, Step{}),
        maps_(std::make_shared<ModeMaps>(model)),
        center_(basis.initial().center()),
        generators_(basis.initial().generators()),
        radii_(generators_.cwiseAbs().rowwise().sum()),
        rounding_(model.states.size()) {
    settle(*this);
  }

  /// The successor of `before`. `star` holds the centre, then the generators from column `first`.
  StarImage(const StarImage& before, Step step, const Eigen::MatrixXd& star, std::size_t first)
      : Image(before.basis(), step),
        maps_(before.maps_),
        center_(star.col(0)),
        first_(first),
        rounding_(before.rounding_) {
    // Leading columns that a reset has cleared are dropped, but never one that an input will use.
    Eigen::Index live = 1;
    for (; live < star.cols() && first_ < basis().input_column(step) && star.col(live).isZero(0);
         ++live) {
      ++first_;
    }
    generators_ = star.rightCols(star.cols() - live);
    radii_ = generators_.cwiseAbs().rowwise().sum();
    settle(before);
  }

  [[nodiscard]] Ref advanced(ModeId mode) const override {
    const Eigen::MatrixXd input = basis().input().generators();
    const Eigen::Index states = center_.size();
    const auto input_at = static_cast<Eigen::Index>(basis().input_column(step()) - first_);
    Eigen::MatrixXd stacked =
        Eigen::MatrixXd::Zero(states + input.rows() + 1, 1 + input_at + input.cols());
    stacked.col(0) << center_, basis().input().center(), 1;
    stacked.block(0, 1, states, generators_.cols()) = generators_;
    stacked.block(states, 1 + input_at, input.rows(), input.cols()) = input;
    return std::make_shared<StarImage>(*this, step().next(), (*maps_)[mode].apply(stacked), first_);
  }

  [[nodiscard]] Ref reset(const std::vector<Assignment>& assignments) const override {
    if (assignments.empty()) return std::make_shared<StarImage>(*this);
    // The reset may read the input of the step just taken, whose columns may have been dropped.
    const Step input_step{step() - 1};
    const std::size_t first = std::min(first_, basis().input_column(input_step));
    Eigen::MatrixXd star = Eigen::MatrixXd::Zero(
        center_.size(), 1 + static_cast<Eigen::Index>(first_ - first) + generators_.cols());
    star.col(0) = center_;
    star.rightCols(generators_.cols()) = generators_;
    for (const auto& [state, value] : assignments) {
      const lp::Form assigned = form(value, input_step);
      auto row = star.row(static_cast<Eigen::Index>(state));
      row.setZero();
      row(0) = assigned.constant;
      for (std::size_t i = 0; i < assigned.coefficients.size(); ++i) {
        row(static_cast<Eigen::Index>(1 + assigned.first + i - first)) = assigned.coefficients[i];
      }
    }
    return std::make_shared<StarImage>(*this, step(), star, first);
  }

  [[nodiscard]] std::size_t first_live() const override { return first_; }
  [[nodiscard]] std::size_t footprint() const override {
    return static_cast<std::size_t>(generators_.size() + 4 * center_.size());
  }

  [[nodiscard]] lp::Interval fingerprint() const override {
    double sum = 0;
    for (Eigen::Index i = 0; i < center_.size(); ++i) {
      sum += dodona::detail::scatter(static_cast<std::size_t>(i)) * (center_(i) + radii_(i) / 3);
    }
    return {sum - 2 * errors_.sum(), sum + 2 * errors_.sum()};
  }

  [[nodiscard]] bool same_as(const Image& other) const override {
    const auto& twin = dynamic_cast<const StarImage&>(other);
    if (first_ != twin.first_ || generators_.cols() != twin.generators_.cols()) return false;
    const Eigen::VectorXd distance = (center_ - twin.center_).cwiseAbs() +
                                     (generators_ - twin.generators_).cwiseAbs().rowwise().sum();
    return (distance.array() <= errors_.array().min(twin.errors_.array())).all();
  }

private:
  [[nodiscard]] lp::Form state_form(const Expression& expression) const override {
    lp::Form result{std::vector<double>(static_cast<std::size_t>(generators_.cols())), first_};
    Eigen::Map<Eigen::RowVectorXd> row(result.coefficients.data(), generators_.cols());
    for (const auto& [symbol, factor] : expression.terms) {
      if (symbol.kind != Symbol::Kind::state) break;
      const auto i = static_cast<Eigen::Index>(symbol.index);
      row += factor * generators_.row(i);
      result.constant += factor * center_(i);
      result.rounding += std::abs(factor) * errors_(i);
    }
    return result;
  }

  /// Estimates each state's error. What is left of a value that has cancelled becomes exactly 0, as
  /// a mode that holds it still would otherwise forget that it is noise.
  void settle(const StarImage& before) {
    errors_.resize(center_.size());
    for (Eigen::Index i = 0; i < center_.size(); ++i) {
      const double change =
          std::abs(center_(i) - before.center_(i)) + std::abs(radii_(i) - before.radii_(i));
      errors_(i) = rounding_[static_cast<std::size_t>(i)].update(
          step(), std::abs(center_(i)) + radii_(i), change);
      if (std::abs(center_(i)) < errors_(i) / 8) center_(i) = 0;
    }
  }

  std::shared_ptr<ModeMaps> maps_;
  Eigen::VectorXd center_;
  Eigen::MatrixXd generators_;
  std::size_t first_ = 0;
  Eigen::VectorXd radii_;
  Eigen::VectorXd errors_;
  std::vector<RoundingModel> rounding_;
};

}  // namespace

Image::Ref star_image(const Model& model, const Basis& basis) {
  return std::make_shared<StarImage>(model, basis);
}

}  // namespace dodona::reach::detail

#include "zonotope.hpp"

#include <algorithm>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {

Zonotope Zonotope::assigned(const std::vector<Assignment>& assignments) const {
  const Eigen::VectorXd sizes = magnitude();
  Zonotope image = *this;
  for (const auto& [state, value] : assignments) {
    const auto to = static_cast<Eigen::Index>(state);
    image.center(to) = value.constant;
    image.generators.row(to).setZero();
    image.slack(to) = error_model::hull * std::abs(value.constant) + error_model::lost_to_underflow;
    for (const auto& [symbol, factor] : value.terms) {
      const auto from = static_cast<Eigen::Index>(symbol.index);
      image.center(to) += factor * center(from);
      image.generators.row(to) += factor * generators.row(from);
      image.slack(to) += std::abs(factor) * (slack(from) + error_model::hull * sizes(from));
    }
  }
  return image;
}

Zonotope Zonotope::around(std::span<const Zonotope* const> shapes) {
  const Zonotope& first = *shapes.front();
  const Zonotope& last = *shapes.back();
  const Eigen::VectorXd along = (last.center - first.center) / 2;
  const Eigen::MatrixXd mean = (first.generators + last.generators) / 2;
  Zonotope all{first.center + along, Eigen::MatrixXd(mean.rows(), mean.cols() + 1),
               Eigen::VectorXd::Zero(mean.rows())};
  all.generators << mean, along;

  // A place on the line is found with each state in units of its own size.
  const Eigen::VectorXd sizes = all.magnitude();
  const Eigen::VectorXd weights =
      (sizes.array() > 0).select(along.array() / sizes.array().square(), 0);
  const double length = weights.dot(along);
  for (const Zonotope* one : shapes) {
    const Eigen::VectorXd offset = one->center - all.center;
    const double found = weights.dot(offset) / length;
    const double place = std::isfinite(found) ? std::clamp(found, -1.0, 1.0) : 0;
    all.slack = all.slack.cwiseMax((offset - place * along).cwiseAbs() +
                                   (one->generators - mean).cwiseAbs().rowwise().sum() +
                                   one->slack + error_model::hull * (sizes + one->magnitude()));
  }
  return all;
}

}  // namespace dodona::reach::detail

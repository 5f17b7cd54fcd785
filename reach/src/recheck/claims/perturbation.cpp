#include "perturbation.hpp"

#include <algorithm>

#include "../magnitudes.hpp"

namespace dodona::reach::detail {

double Leeway::over(lp::Interval span) const {
  const auto bin_at = [&](double moment) {
    return std::min(static_cast<std::size_t>(moment / width), by_bin.size() - 1);
  };
  double most = 0;
  for (std::size_t bin = bin_at(span.low); bin <= bin_at(span.high); ++bin)
    most = std::max(most, by_bin[bin]);
  return most;
}

Perturbation::Perturbation(Motion& motion, const Grid& grid)
    : motion_(motion),
      grid_(grid),
      width_(grid.dense ? grid.end / CellProof::bins : std::ceil(grid.end / CellProof::bins)),
      bins_(std::lround(std::ceil(grid.end / width_))) {
  const SafetyProblem& problem = motion.problem();
  sizes_.setZero(std::ssize(problem.gauged), bins_ + 1);
  pushes_.setZero(std::ssize(problem.disturbed), bins_ + 1);
  std::vector<Response> responses;
  for (Eigen::Index i = 0; i < sizes_.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      Quantity state(problem);
      state.add(problem, problem.gauged[static_cast<std::size_t>(i)], sign);
      const CheckedBound checked(motion, state, grid);
      if (sign > 0) responses.push_back(response_of(checked));
      for (Eigen::Index bin = 0; bin < bins_; ++bin) {
        for (const lp::Interval span : checked.spans(time_of(bin).low, time_of(bin).high))
          sizes_(i, bin) = std::max(sizes_(i, bin), checked.over(span));
      }
      sizes_(i, bins_) = std::max(sizes_(i, bins_), checked.later());
    }
  }

  // No bin feels a later one, so they are settled in turn.
  for (Eigen::Index bin = 0; bin <= bins_; ++bin) {
    const Eigen::VectorXd undisturbed = sizes_.col(bin);
    const auto allowed_by = [&](const Eigen::VectorXd& sizes) -> Eigen::VectorXd {
      pushes_.col(bin) = bound_times(problem.disturbance, sizes) + problem.disturbance_rest;
      return undisturbed + Eigen::VectorXd::NullaryExpr(sizes.size(), [&](Eigen::Index i) {
               return effect(responses[static_cast<std::size_t>(i)], bin);
             });
    };
    sizes_.col(bin) = inductive_bounds(sizes_.rows(), allowed_by);
    allowed_by(sizes_.col(bin));
  }
}

lp::Interval Perturbation::time_of(Eigen::Index bin) const {
  return {static_cast<double>(bin) * width_,
          std::min(static_cast<double>(bin + 1) * width_, grid_.end)};
}

Perturbation::Response Perturbation::response_of(const CheckedBound& checked) const {
  Response response{Eigen::MatrixXd(pushes_.rows(), bins_), checked.late_response()};
  for (Eigen::Index state = 0; const Polyline& line : checked.responses()) {
    for (Eigen::Index bin = 0; bin < bins_; ++bin) {
      const auto [from, to] = time_of(bin);
      response.by_age(state, bin) = rounded_up(line.integral(to)) - line.integral(from);
    }
    ++state;
  }
  return response;
}

// Within a bin, a push whose age lies in another is from the bin that is their difference, or from
// the one before. The time after the end may begin within the last bin, and has no bound.
double Perturbation::effect(const Response& response, Eigen::Index bin) const {
  const bool after_end = bin == bins_;
  double sum = 0;
  Eigen::VectorXd felt = pushes_.col(bin).cwiseMax(pushes_.col(std::max<Eigen::Index>(bin - 1, 0)));
  for (Eigen::Index age = 0; age <= std::min(bin, bins_ - 1); ++age) {
    if (!after_end) felt = pushes_.col(bin - age);
    const Eigen::Index earliest = bin - age - (after_end ? 2 : 1);
    if (earliest >= 0) felt = felt.cwiseMax(pushes_.col(earliest));
    sum += bound_dot(response.by_age.col(age), felt);
  }
  const double ever = felt.lpNorm<Eigen::Infinity>();
  return after_end && ever > 0 && response.late > 0 ? sum + response.late * ever : sum;
}

Leeway Perturbation::on(const Quantity& quantity) const {
  const Response response = response_of(CheckedBound(motion_, quantity, grid_));
  const auto within = [&](Eigen::Index bin) {
    return rounded_up(effect(response, bin) + bound_dot(quantity.unknown, sizes_.col(bin)) +
                      quantity.unknown_rest);
  };
  Leeway leeway{width_, {}, within(bins_)};
  for (Eigen::Index bin = 0; bin < bins_; ++bin) leeway.by_bin.push_back(within(bin));
  return leeway;
}

}  // namespace dodona::reach::detail

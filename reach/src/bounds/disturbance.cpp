#include "disturbance.hpp"

#include <algorithm>
#include <cmath>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {

Disturbance::Disturbance(const Trace& trace, double end) : trace_(trace) {
  const SafetyProblem& problem = trace.problem();
  if (problem.is_certain()) return;
  width_ = problem.dt ? end / CellProof::bins : std::ceil(end / CellProof::bins);
  const auto bins = static_cast<std::size_t>(std::ceil(end / width_));
  const Eigen::MatrixXd known = undisturbed(end, static_cast<Eigen::Index>(bins));
  std::vector<Eigen::MatrixXd> kernels;
  const Eigen::VectorXd none = Eigen::VectorXd::Zero(std::ssize(problem.disturbed));

  // At a moment in some bin, what is `age` bins old began in one of two bins.
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const double from = static_cast<double>(bin) * width_;
    kernels.push_back(kernel_over(from, std::min(from + width_, end)));
    trace.effort().spend(static_cast<double>(bin + 8) *
                         (Effort::a_bound + static_cast<double>(kernels[0].size())));
    Eigen::VectorXd earlier = Eigen::VectorXd::Zero(kernels[0].rows());
    for (std::size_t age = 1; age <= bin; ++age)
      earlier += bound_product(
          kernels[age], pushes_[bin - age].cwiseMax(age < bin ? pushes_[bin - age - 1] : none));
    const Eigen::VectorXd before = bin > 0 ? pushes_.back() : none;
    settle(known.col(static_cast<Eigen::Index>(bin)),
           [&](const Eigen::VectorXd& push) -> Eigen::VectorXd {
             return earlier + bound_product(kernels[0], push.cwiseMax(before));
           });
  }
  if (!problem.scope.forever) return;

  Eigen::MatrixXd& oldest = kernels.emplace_back(kernels[0].rows(), kernels[0].cols());
  for (Eigen::Index i = 0; i < oldest.rows(); ++i)
    oldest.row(i).setConstant(
        trace.track(static_cast<std::size_t>(i)).rest[trace.stride_at(end)](1));
  constexpr double lingering_share = 0.05;
  const Eigen::ArrayXXd seen = kernel_over(0, end).array();
  lingers_ = oldest.allFinite() &&
             (oldest.array().rowwise().sum() > lingering_share * seen.rowwise().sum()).any();
  settle(known.rightCols(1), [&](const Eigen::VectorXd& push) {
    Eigen::VectorXd since = push.cwiseMax(pushes_[bins - 1]);
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(oldest.rows());
    for (std::size_t age = 0; age <= bins; ++age) {
      if (age + 2 <= bins) since = since.cwiseMax(pushes_[bins - age - 2]);
      sum += bound_product(kernels[age], since);
    }
    return sum;
  });
}

Eigen::MatrixXd Disturbance::kernel_over(double from, double to) const {
  const SafetyProblem& problem = trace_.problem();
  const std::vector<double>& knots = trace_.knots();
  const std::size_t width = problem.disturbed.size();
  Eigen::MatrixXd sums =
      Eigen::MatrixXd::Zero(std::ssize(problem.normals), std::ssize(problem.disturbed));
  for (std::size_t stride = trace_.stride_at(from); knots[stride] < to; ++stride) {
    const double first = std::max(from, knots[stride]);
    const double last = std::min(to, knots[stride + 1]);
    // A discrete row keeps its value for the whole step.
    const double share =
        problem.dt ? (first / 2 + last / 2 - knots[stride]) / (knots[stride + 1] - knots[stride])
                   : 0;
    for (Eigen::Index i = 0; i < sums.rows(); ++i) {
      const Trace::Track& track = trace_.track(static_cast<std::size_t>(i));
      const double slack = track.remainders[stride](by_disturbance) +
                           track.errors[stride].max(track.errors[stride + 1])(by_disturbance);
      for (std::size_t j = 0; j < width; ++j) {
        sums(i, static_cast<Eigen::Index>(j)) +=
            (last - first) * (slack + std::lerp(track.kernel[stride * width + j],
                                                track.kernel[(stride + 1) * width + j], share));
      }
    }
  }
  return sums;
}

Eigen::MatrixXd Disturbance::undisturbed(double end, Eigen::Index bins) const {
  const SafetyProblem& problem = trace_.problem();
  Eigen::MatrixXd sizes = Eigen::MatrixXd::Zero(std::ssize(problem.gauged), bins + 1);
  for (Eigen::Index i = 0; i < sizes.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      const std::array state{SafetyProblem::Margin{problem.gauged[static_cast<std::size_t>(i)],
                                                   sign, 0,
                                                   Eigen::VectorXd::Zero(problem.inputs())}};
      const SupportBound bound(trace_, state, {1});
      for (Eigen::Index bin = 0; bin < bins; ++bin) {
        const double from = static_cast<double>(bin) * width_;
        trace_.each_span(from, std::min(from + width_, end), [&](double first, double last) {
          sizes(i, bin) = std::max(sizes(i, bin), bound.over(first, last));
          return true;
        });
      }
      if (problem.scope.forever) sizes(i, bins) = std::max(sizes(i, bins), bound.after(end).first);
    }
  }
  return sizes;
}

void Disturbance::settle(const Eigen::VectorXd& undisturbed,
                         const std::function<Eigen::VectorXd(const Eigen::VectorXd&)>& gained) {
  const SafetyProblem& problem = trace_.problem();
  const auto push_of = [&](const Eigen::VectorXd& magnitudes) -> Eigen::VectorXd {
    return (1 + error_model::hull) *
           (bound_product(problem.disturbance, magnitudes) + problem.disturbance_rest);
  };
  const Eigen::VectorXd magnitudes =
      settled_bounds(undisturbed.size(), [&](const Eigen::VectorXd& guess) {
        const Eigen::VectorXd gains = gained(push_of(guess));
        Eigen::VectorXd next = undisturbed;
        for (Eigen::Index i = 0; const std::size_t normal : problem.gauged)
          next(i++) += gains(static_cast<Eigen::Index>(normal));
        return next;
      });
  gains_.push_back(gained(push_of(magnitudes)));
  pushes_.push_back(push_of(magnitudes));
  magnitudes_.push_back(magnitudes);
}

Allowances Disturbance::on(std::span<const SafetyProblem::Margin> margins,
                           std::span<const double> weights) const {
  if (gains_.empty()) return {};
  Allowances all{width_, std::vector<double>(gains_.size())};
  for (std::size_t i = 0; i < margins.size(); ++i) {
    const SafetyProblem::Margin& margin = margins[i];
    const Eigen::MatrixXd unknown = margin.unknown.transpose();
    for (std::size_t bin = 0; weights[i] > 0 && bin < gains_.size(); ++bin) {
      all.by_bin[bin] += (1 + error_model::hull) * weights[i] *
                         (gains_[bin](static_cast<Eigen::Index>(margin.normal)) +
                          bound_product(unknown, magnitudes_[bin])(0) + margin.unknown_rest);
    }
  }
  if (!trace_.problem().scope.forever) all.by_bin.push_back(HUGE_VAL);
  return all;
}

}  // namespace dodona::reach::detail

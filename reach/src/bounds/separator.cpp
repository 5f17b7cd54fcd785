#include "separator.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include <dodona/lp/optimize.hpp>
#include <dodona/lp/tolerances.hpp>

namespace dodona::reach::detail {
namespace {

/// Shares of the columns, which add up to 1, under which the least row is as great as it can be.
Eigen::VectorXd best_mixture(const Eigen::MatrixXd& payoffs) {
  const Eigen::Index count = payoffs.cols();
  // With every payoff above 0, the shares need only add up to at most 1. Each is (1 + x) / 2.
  const Eigen::MatrixXd halves =
      (payoffs.array() / std::max(payoffs.cwiseAbs().maxCoeff(), 1e-300) + 2) / 2;
  std::vector<lp::Form> rows;
  for (const Eigen::VectorXd row : halves.rowwise())
    rows.push_back({{row.begin(), row.end()}, 0, row.sum()});
  lp::Conditions table;
  const lp::Form total{std::vector(static_cast<std::size_t>(count), 0.5), 0,
                       static_cast<double>(count) / 2 - 1};
  const std::array cut{
      table.at_most_zero(total, lp::tolerance::default_epsilon, lp::Boundary::firm)};
  lp::Point point = lp::maximize(table, cut, rows).value_or(lp::Optimum{}).point;
  point.resize(static_cast<std::size_t>(count));
  Eigen::ArrayXd shares = Eigen::Map<const Eigen::ArrayXd>(point.data(), count) + 1;
  shares = (shares > lp::tolerance::optimality).select(shares, 0);
  if (shares.sum() == 0) shares.setOnes();
  return shares / shares.sum();
}

class Separator {
public:
  Separator(const Trace& trace, const SafetyProblem::Piece& piece, const Disturbance& disturbance,
            std::vector<Separation>& separations, Sets sets)
      : trace_(trace),
        piece_(piece),
        disturbance_(disturbance),
        separations_(separations),
        sets_(sets),
        count_(std::ssize(piece.margins)) {
    for (Eigen::Index i = 0; i < count_; ++i)
      alone_.push_back(bound_for(Eigen::VectorXd::Unit(count_, i)));
    current_ = alone_.front();
  }

  Depths run(double end) {
    const double to = std::min(piece_.to, end);
    // With the peak known beforehand, only the strides near it need a closer look.
    if (count_ == 1) {
      trace_.each_span(piece_.from, to, [&](double from, double /*to*/) {
        note(current_->over(from, from), from, from);
        return true;
      });
    }
    trace_.each_span(piece_.from, to, [&](double from, double until) {
      cover(from, until, 0);
      return found_.low <= 0;
    });
    if (found_.low <= 0 && std::isfinite(highest_known_)) weigh(worst_moment_);
    if (piece_.to > end) cover_the_rest(end);
    if (found_.low > 0 && count_ > 1) found_.high = HUGE_VAL;  // Not all moments were looked at.
    return found_;
  }

private:
  using Bound = std::shared_ptr<const SupportBound>;

  [[nodiscard]] Bound bound_for(const Eigen::VectorXd& weights) const {
    const std::vector<double> listed(weights.begin(), weights.end());
    return std::make_shared<const SupportBound>(trace_, piece_.margins, listed,
                                                disturbance_.on(piece_.margins, listed));
  }

  void note(double bound, double from, double to) {
    const double allowance = current_->allowances().over(from, to);
    if (bound > found_.high) {
      found_.high = bound;
      found_.allowance = allowance;
    }
    if (bound - allowance > highest_known_) {
      highest_known_ = bound - allowance;
      worst_moment_ = from / 2 + to / 2;
    }
  }

  void keep(double until) {
    if (count_ == 1) return;
    if (separations_.empty() || separations_.back().weights != current_->weights() ||
        std::isinf(until))
      separations_.push_back({until, current_->weights()});
    separations_.back().until = until;
  }

  /// Takes the best of the margins by themselves, or else new weights, if that is better by
  /// `judge`.
  template <class Judge>
  void improve(double moment, const Judge& judge) {
    const auto offer = [&](const Bound& other) {
      if (judge(*other) < judge(*current_)) current_ = other;
    };
    if (count_ == 1 || judge(*current_) < 0) return;
    std::ranges::for_each(alone_, offer);
    // Where no weights help, each search is followed by a longer pause.
    if (judge(*current_) < 0 || pause_++ < failures_ / 8) return;
    pause_ = 0;
    offer(bound_for(weigh(moment)));
    if (!(current_->over(moment, moment) < 0)) ++failures_;
  }

  void cover(double from, double to, int halvings) {
    constexpr int halvings_near_peak = 3;  // These leave 1/64 of what the slope adds.
    constexpr int most_halvings = 24;
    const double middle = from / 2 + to / 2;
    improve(middle, [&](const SupportBound& one) { return one.over(from, to); });
    const double bound = current_->over(from, to);
    const bool may_clear =
        !(bound < 0) && halvings < most_halvings && current_->over(middle, middle) < 0;
    if (from < to && found_.low <= 0 && bound > found_.high &&
        (may_clear || (count_ == 1 && halvings < halvings_near_peak))) {
      cover(from, middle, halvings + 1);
      return cover(middle, to, halvings + 1);
    }
    note(bound, from, to);
    keep(to);
  }

  void cover_the_rest(double end) {
    failures_ = 0;
    improve(end, [&](const SupportBound& one) { return one.after(end).first; });
    std::tie(found_.high_after, found_.rest) = current_->after(end);
    found_.allowance_after = current_->allowances().by_bin.back();
    keep(HUGE_VAL);
  }

  /// The weights that part the piece best from the states at `moment`, by cutting planes. Any
  /// mixture of the executions that it meets is an execution too, which gives the lower bound.
  Eigen::VectorXd weigh(double moment) {
    constexpr Eigen::Index most_rounds = 32;
    constexpr double near_enough = 0.1;  // Of the distance.
    Eigen::VectorXd weights = Eigen::Map<const Eigen::VectorXd>(current_->weights().data(), count_);
    Eigen::VectorXd best = weights;
    Eigen::MatrixXd met(count_, 0);
    Eigen::VectorXd scales(count_);
    for (Eigen::Index i = 0; const SafetyProblem::Margin& margin : piece_.margins) {
      const double size = trace_.sizes()[margin.normal].head(2).sum() + std::abs(margin.constant);
      scales(i++) = size > 0 ? 1 / size : 1;
    }
    for (double least = HUGE_VAL; met.cols() < most_rounds;) {
      met.conservativeResize(count_, met.cols() + 1);
      met.rightCols(1) = attained(trace_, piece_.margins, weights, moment, sets_);
      if (!met.allFinite()) break;
      const double value =
          weights.dot(met.rightCols(1).col(0)) / weights.cwiseQuotient(scales).sum();
      if (value < least) std::tie(least, best) = std::pair(value, weights);
      const Eigen::VectorXd mixed =
          met.cols() == 1 ? met : Eigen::MatrixXd(met * best_mixture(scales.asDiagonal() * met));
      if (mixed.minCoeff() > found_.low)
        std::tie(found_.low, found_.moment) = std::pair(mixed.minCoeff(), moment);
      const double reached = mixed.cwiseProduct(scales).minCoeff();
      if (count_ == 1 || least - reached <= near_enough * std::abs(reached)) break;
      trace_.effort().spend(2 * Effort::an_lp);
      weights = best_mixture(-(scales.asDiagonal() * met).transpose()).cwiseProduct(scales);
      weights /= weights.sum();
    }
    return best;
  }

  const Trace& trace_;
  const SafetyProblem::Piece& piece_;
  const Disturbance& disturbance_;
  std::vector<Separation>& separations_;
  Sets sets_;
  Eigen::Index count_;
  std::vector<Bound> alone_;
  Bound current_;
  Depths found_;
  double highest_known_ = -HUGE_VAL;  ///< The highest bound, less its allowance.
  double worst_moment_ = 0;
  std::size_t failures_ = 0;
  std::size_t pause_ = 0;
};

}  // namespace

void Depths::include(const Depths& other) {
  if (other.low > low) std::tie(low, moment) = std::pair(other.low, other.moment);
  if (other.high > high) std::tie(high, allowance) = std::pair(other.high, other.allowance);
  if (other.high_after > high_after) {
    std::tie(high_after, allowance_after, rest) =
        std::tuple(other.high_after, other.allowance_after, other.rest);
  }
}

Depths separate(const Trace& trace, const SafetyProblem::Piece& piece,
                const Disturbance& disturbance, double end, std::vector<Separation>& separations,
                Sets sets) {
  return Separator(trace, piece, disturbance, separations, sets).run(end);
}

}  // namespace dodona::reach::detail

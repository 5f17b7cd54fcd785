#include "switching.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Jacobi>

#include <dodona/core/stopped.hpp>
#include <dodona/reach/faces.hpp>

#include "../error_model.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Orthonormal eigenvectors of a symmetric matrix, by Jacobi's rotations. Nothing rests on them.
MatrixXd principal_axes(MatrixXd matrix) {
  constexpr int sweeps = 8;
  MatrixXd axes = MatrixXd::Identity(matrix.rows(), matrix.cols());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (Index p = 0; p < matrix.rows(); ++p) {
      for (Index q = 0; q < p; ++q) {
        Eigen::JacobiRotation<double> turn;
        if (!turn.makeJacobi(matrix, p, q)) continue;
        matrix.applyOnTheLeft(p, q, turn.adjoint());
        matrix.applyOnTheRight(p, q, turn);
        axes.applyOnTheRight(p, q, turn);
      }
    }
  }
  return axes;
}

Index column_of(Symbol symbol, Index states) {
  return static_cast<Index>(symbol.index) + (symbol.kind == Symbol::Kind::input ? states : 0);
}

/// A step of a mode, followed by a reset.
StepMatrix followed_by(const StepMatrix& step, const std::vector<Assignment>& reset) {
  const Index states = step.entries.rows();
  StepMatrix result = step;
  for (const auto& [state, value] : reset) {
    auto row = result.entries.row(static_cast<Index>(state)).setZero();
    auto errors = result.errors.row(static_cast<Index>(state)).setZero();
    row.tail(1)(0) = value.constant;
    for (const auto& [symbol, factor] : value.terms) {
      const Index from = column_of(symbol, states);
      if (from >= states) {
        row(from) += factor;
        continue;
      }
      row += factor * step.entries.row(from);
      errors += std::abs(factor) * (step.errors.row(from) + error_model::many_roundings *
                                                                step.entries.row(from).cwiseAbs());
    }
  }
  return result;
}

/// The states that the propositions read, and all that move those. A clock is seldom among them.
std::vector<Index> seen_states(const Model& model, std::span<const StepMatrix> maps) {
  const Index states = maps.front().entries.rows();
  std::vector<Index> seen;
  const auto see = [&](Index i) {
    if (i < states && std::ranges::count(seen, i) == 0) seen.push_back(i);
  };
  for (const Proposition& proposition : model.propositions) {
    for (const Predicate* leaf : proposition.predicate.leaves()) {
      for (const auto& term : leaf->expression.terms) see(column_of(term.first, states));
    }
  }
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
  for (std::size_t next = 0; next < seen.size(); ++next) {
    for (const StepMatrix& map : maps) {
      for (Index j = 0; j < states; ++j) {
        if (map.entries(seen[next], j) != 0 || map.errors(seen[next], j) != 0) see(j);
      }
    }
  }
  std::ranges::sort(seen);
  return seen;
}

/// The zonotope, over the seen states.
class SwitchedZonotope {
public:
  SwitchedZonotope(std::span<const StepMatrix> maps, std::vector<Index> seen, const Box& start)
      : seen_(std::move(seen)), size_(std::ssize(seen_)), box_(start) {
    const Index inputs = start.low.size() - start.states;
    std::vector<Index> columns = seen_;
    for (Index j = 0; j <= inputs; ++j) columns.push_back(start.states + j);
    std::vector<MatrixXd> own;
    errors_.setZero(size_, std::ssize(columns));
    for (const StepMatrix& map : maps) {
      const MatrixXd& entries = own.emplace_back(map.entries(seen_, columns));
      errors_ = errors_.cwiseMax(map.errors(seen_, columns) +
                                 error_model::many_roundings * entries.cwiseAbs());
    }
    mean_.setZero(size_, errors_.cols());
    for (const MatrixXd& map : own) mean_ += map / static_cast<double>(own.size());
    MatrixXd spread = MatrixXd::Zero(size_, size_);
    for (const MatrixXd& map : own) spread += (map - mean_) * (map - mean_).transpose();
    axes_ = principal_axes(spread);
    MatrixXd missed = MatrixXd::Zero(size_, errors_.cols());
    for (const MatrixXd& map : own) {
      const MatrixXd& along = differences_.emplace_back(axes_.transpose() * (map - mean_));
      missed = missed.cwiseMax((map - mean_ - axes_ * along).cwiseAbs() +
                               error_model::many_roundings * axes_.cwiseAbs() * along.cwiseAbs());
    }
    errors_ += missed;

    center_.resize(errors_.cols());
    center_ << start.center()(seen_), start.center().tail(inputs), 1;
    input_radius_ = start.radius().tail(inputs);
    generators_ = VectorXd(start.radius()(seen_)).asDiagonal();
    if (start.shape) {
      center_.head(size_) = start.shape->center(seen_);
      generators_ = MatrixXd(size_, start.shape->generators.cols() + size_);
      generators_ << start.shape->generators(seen_, Eigen::all),
          MatrixXd(VectorXd(start.shape->slack(seen_)).asDiagonal());
    }
    box_.shape = nullptr;
  }

  void advance() {
    const Index inputs = input_radius_.size();
    VectorXd along_axes = VectorXd::Zero(size_);
    for (const MatrixXd& difference : differences_) {
      along_axes = along_axes.cwiseMax(
          (difference * center_).cwiseAbs() +
          (difference.leftCols(size_) * generators_).cwiseAbs().rowwise().sum() +
          difference.middleCols(size_, inputs).cwiseAbs() * input_radius_);
    }
    VectorXd sizes = center_.cwiseAbs();
    sizes.head(size_) += radius();
    sizes.segment(size_, inputs) += input_radius_;
    const VectorXd rounding = (errors_ * sizes).array() + error_model::whole_from;

    MatrixXd next(size_, generators_.cols() + inputs + 2 * size_);
    next << mean_.leftCols(size_) * generators_,
        mean_.middleCols(size_, inputs) * input_radius_.asDiagonal(),
        axes_ * ((1 + error_model::hull) * along_axes).asDiagonal(),
        MatrixXd(rounding.asDiagonal());
    generators_ = std::move(next);
    center_.head(size_) = VectorXd(mean_ * center_);
  }

  [[nodiscard]] bool is_finite() const { return center_.allFinite() && radius().allFinite(); }

  const Box& box() {
    const VectorXd reach =
        radius() + error_model::hull * (radius() + center_.head(size_).cwiseAbs());
    box_.low.head(box_.states) = -HUGE_VAL;
    box_.high.head(box_.states) = HUGE_VAL;
    box_.low(seen_) = center_.head(size_) - reach;
    box_.high(seen_) = center_.head(size_) + reach;
    return box_;
  }

  /// After box().
  [[nodiscard]] lp::Interval range(Expression expression) const {
    VectorXd normal = VectorXd::Zero(size_);
    for (Index i = 0; i < size_; ++i) {
      const auto term = expression.terms.extract(
          {Symbol::Kind::state, static_cast<std::size_t>(seen_[static_cast<std::size_t>(i)])});
      if (term) normal(i) = term.mapped();
    }
    const double middle = normal.dot(center_.head(size_));
    const double reach =
        (normal.transpose() * generators_).lpNorm<1>() +
        error_model::hull * normal.cwiseAbs().dot(radius() + center_.head(size_).cwiseAbs());
    return box_.range(expression) += {middle - reach, middle + reach};
  }

private:
  [[nodiscard]] VectorXd radius() const { return generators_.cwiseAbs().rowwise().sum(); }

  std::vector<Index> seen_;
  Index size_;
  Box box_;
  MatrixXd mean_;                      ///< Of the maps, which take (x, u, 1) to the next x.
  MatrixXd axes_;                      ///< The left singular vectors of their differences from it.
  std::vector<MatrixXd> differences_;  ///< Along those axes.
  MatrixXd errors_;                    ///< Of any map, as it is put together from these.
  VectorXd center_;                    ///< As (x, u, 1).
  MatrixXd generators_;
  VectorXd input_radius_;
};

}  // namespace

bool enclose_any_switching(const Model& model, const Image& source, const Box& start, Step last,
                           const std::stop_token& stop, const SwitchingVisitor& visit) {
  constexpr double most_work = 4e9;  // About a second.
  const bool resets = std::ranges::any_of(model.transitions,
                                          [](const Transition& one) { return !one.reset.empty(); });
  for (ModeId mode; model.jumps == Jumps::crossing && mode < model.modes.size(); ++mode) {
    if (resets || !faces_of(model, mode).empty()) return false;
  }
  const auto size = static_cast<double>(start.low.size());
  const auto count =
      static_cast<double>(model.modes.size() + (resets ? model.transitions.size() : 0));
  if (count * std::pow(size, 3) * std::pow(static_cast<double>(last) + 8, 2) > most_work)
    return false;

  std::vector<StepMatrix> maps;
  for (ModeId mode; mode < model.modes.size(); ++mode) maps.push_back(source.step_matrix(mode));
  for (const Transition& transition : model.transitions) {
    if (!transition.reset.empty())
      maps.push_back(followed_by(maps[transition.from], transition.reset));
  }
  SwitchedZonotope zonotope(maps, seen_states(model, maps), start);
  for (Step step{1}; step <= last; ++step) {
    Stopped::throw_if(stop);
    zonotope.advance();
    if (!zonotope.is_finite()) return false;
    visit(step, zonotope.box(), [&](const Expression& value) { return zonotope.range(value); });
  }
  return true;
}

}  // namespace dodona::reach::detail

#include "switching.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Eigenvalues>

#include <dodona/core/stopped.hpp>
#include <dodona/reach/faces.hpp>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Orthonormal eigenvectors of a symmetric matrix. Nothing rests on them.
MatrixXd principal_axes(const MatrixXd& matrix) {
  return Eigen::SelfAdjointEigenSolver<MatrixXd>(matrix).eigenvectors();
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

/// The system of the `seen` states alone. Its axes are the left singular vectors of the maps'
/// differences from their mean.
Switching switching_of(std::span<const StepMatrix> maps, const std::vector<Index>& seen,
                       const Box& start) {
  const Index states = std::ssize(seen);
  const Index inputs = start.low.size() - start.states;
  std::vector<Index> columns = seen;
  for (Index j = 0; j <= inputs; ++j) columns.push_back(start.states + j);
  Switching system;
  MatrixXd mean = MatrixXd::Zero(states, std::ssize(columns));
  for (const StepMatrix& map : maps) {
    system.maps.push_back({map.entries(seen, columns), map.errors(seen, columns)});
    mean += system.maps.back().entries / static_cast<double>(maps.size());
  }
  MatrixXd spread = MatrixXd::Zero(states, states);
  for (const StepMatrix& map : system.maps)
    spread += (map.entries - mean) * (map.entries - mean).transpose();
  system.axes = principal_axes(spread);

  system.center.resize(mean.cols());
  system.center << start.center()(seen), start.center().tail(inputs), 1;
  system.input_radius = start.radius().tail(inputs);
  system.generators = VectorXd(start.radius()(seen)).asDiagonal();
  if (start.shape) {
    system.center.head(states) = start.shape->center(seen);
    system.generators = MatrixXd(states, start.shape->generators.cols() + states);
    system.generators << start.shape->generators(seen,
                                                 Eigen::seqN(0, start.shape->generators.cols())),
        MatrixXd(VectorXd(start.shape->slack(seen)).asDiagonal());
  }
  return system;
}

/// Takes the terms of the `seen` states out of `expression`.
VectorXd extract_normal(Expression& expression, const std::vector<Index>& seen) {
  VectorXd normal = VectorXd::Zero(std::ssize(seen));
  for (Index i = 0; const Index state : seen) {
    if (const auto term =
            expression.terms.extract({Symbol::Kind::state, static_cast<std::size_t>(state)}))
      normal(i) = term.mapped();
    ++i;
  }
  return normal;
}

}  // namespace

bool enclose_any_switching(const Model& model, const WholeImage& source, const Box& start,
                           Step last, const std::stop_token& stop, const SwitchingVisitor& visit) {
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
  const std::vector<Index> seen = seen_states(model, maps);
  const Switching system = switching_of(maps, seen, start);
  const std::unique_ptr<SwitchedHull> hull = source.switched_hull(system);
  Box box{start.low, start.high, start.states};
  box.low.head(box.states) = -HUGE_VAL;
  box.high.head(box.states) = HUGE_VAL;
  const RangeOf range = [&](Expression rest) {
    lp::Interval of_states = hull->range(extract_normal(rest, seen));
    return of_states += box.range(rest);
  };
  for (Step step{1}; step <= last; ++step) {
    Stopped::throw_if(stop);
    hull->advance();
    for (Index i = 0; const Index state : seen) {
      const lp::Interval side = hull->range(VectorXd::Unit(system.states(), i++));
      if (!std::isfinite(side.radius())) return false;
      box.low(state) = side.low;
      box.high(state) = side.high;
    }
    visit(step, box, range);
  }
  return true;
}

}  // namespace dodona::reach::detail

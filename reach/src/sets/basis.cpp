#include <algorithm>
#include <cmath>

#include <dodona/reach/basis.hpp>

#include "../numbers/folding.hpp"

namespace dodona::reach {
namespace {

/// Takes `factor` times `source` from `target`. What cancels to within rounding becomes 0.
void subtract(lp::HalfSpace& target, double factor, const lp::HalfSpace& source) {
  const auto minus = [factor](double a, double b) {
    const double difference = detail::fold(a, -factor, b);
    return std::abs(difference) <= detail::error_model::few_roundings * std::abs(a) ? 0
                                                                                    : difference;
  };
  target.normal = target.normal.binaryExpr(source.normal, minus);
  target.bound = minus(target.bound, source.bound);
}

/// Takes the pairs of opposite cuts out of `set`.
std::vector<lp::HalfSpace> extract_equalities(lp::Polytope& set) {
  std::vector<lp::HalfSpace> equalities;
  std::vector<lp::HalfSpace> rest;
  for (lp::HalfSpace& cut : set.cuts) {
    const auto opposite = std::find_if(rest.rbegin(), rest.rend(), [&](const lp::HalfSpace& other) {
      return other.bound == -cut.bound && other.normal == -cut.normal;
    });
    if (opposite == rest.rend()) {
      rest.push_back(std::move(cut));
    } else {
      rest.erase(std::next(opposite).base());
      equalities.push_back(std::move(cut));
    }
  }
  set.cuts = std::move(rest);
  return equalities;
}

/// Gauss-Jordan elimination. Each equality is solved for the state that moves it most, whose
/// bounds become cuts on the others.
lp::Polytope solved(lp::Polytope set, std::vector<Assignment>& dependents) {
  std::vector<lp::HalfSpace> equalities = extract_equalities(set);
  std::vector<std::pair<Eigen::Index, const lp::HalfSpace*>> pivots;
  Eigen::VectorXd radii(std::ssize(set.box));
  std::ranges::transform(set.box, radii.begin(), &lp::Interval::radius);
  for (lp::HalfSpace& equality : equalities) {
    Eigen::Index pivot = 0;
    if (equality.normal.cwiseAbs().cwiseProduct(radii).maxCoeff(&pivot) == 0) {
      set.cuts.insert(set.cuts.end(), {equality, {-equality.normal, -equality.bound}});
      continue;
    }
    const auto scaled = [by = equality.normal(pivot)](double entry) {
      return detail::quotient(entry, by);
    };
    equality = {equality.normal.unaryExpr(scaled), scaled(equality.bound)};
    const lp::Interval side = std::exchange(set.box[static_cast<std::size_t>(pivot)], {});
    const Eigen::VectorXd axis = Eigen::VectorXd::Unit(radii.size(), pivot);
    set.cuts.insert(set.cuts.end(), {{axis, side.high}, {-axis, -side.low}});
    for (std::vector<lp::HalfSpace>* rows : {&equalities, &set.cuts}) {
      for (lp::HalfSpace& row : *rows) {
        if (&row != &equality && row.normal(pivot) != 0) subtract(row, row.normal(pivot), equality);
      }
    }
    pivots.emplace_back(pivot, &equality);
  }
  for (const auto& [pivot, equality] : pivots) {
    Expression value{{}, equality->bound};
    for (Eigen::Index i = 0; i < radii.size(); ++i) {
      if (i != pivot)
        value.add(-equality->normal(i),
                  Expression::of({Symbol::Kind::state, static_cast<std::size_t>(i)}));
    }
    dependents.push_back({static_cast<std::size_t>(pivot), std::move(value)});
  }
  return set;
}

}  // namespace

Basis::Basis(const Model& model, bool solve_equalities)
    : initial_set_(solve_equalities && !model.initial.zonotope ? solved(model.initial, dependents_)
                                                               : model.initial),
      initial_(lp::Frame::of(initial_set_)),
      inputs_{lp::Frame::of(model.inputs_at(Step{}))},
      constant_input_(model.input_mode == InputMode::constant),
      input_rows_(model.steps + (model.has_feedthrough() ? 1 : 0)) {
  for (const auto& [from, set] : model.input_schedule) {
    if (from == 0) continue;
    changes_.push_back(from);
    inputs_.push_back(lp::Frame::of(set));
    if (inputs_.back().columns() > input().columns()) widest_ = changes_.size();
  }
}

std::size_t Basis::phase_of(Step step) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(changes_, step) - changes_.begin());
}

Execution Basis::execution(std::span<const double> point) const {
  Execution result{initial_.unscale(point), Eigen::MatrixXd(static_cast<Eigen::Index>(input_rows_),
                                                            input().center().size())};
  for (const auto& [state, value] : dependents_) {
    double sum = value.constant;
    for (const auto& [symbol, factor] : value.terms)
      sum += factor * result.initial(static_cast<Eigen::Index>(symbol.index));
    result.initial(static_cast<Eigen::Index>(state)) = sum;
  }
  for (Step step; step < input_rows_; ++step) {
    result.inputs.row(static_cast<Eigen::Index>(step)) =
        input(step).unscale(point, input_column(step));
  }
  return result;
}

}  // namespace dodona::reach

#include "witness_check.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "../graph/routes.hpp"

namespace dodona::star::detail {
namespace {

/// A comparison within this share of its half-range, at its own step, may have gone either way. It
/// is a few times what the LPs allow a firm row.
constexpr double close_share = 1e-8;
/// A witness is written in doubles, which are this coarse beside a number's size.
constexpr double resolution = 8 * std::numeric_limits<double>::epsilon();

constexpr double unbounded = std::numeric_limits<double>::infinity();

bool lies_in(const lp::Polytope& set, const Eigen::VectorXd& point) {
  if (point.size() != std::ssize(set.box)) return false;
  Eigen::VectorXd give(point.size());
  for (Eigen::Index i = 0; i < point.size(); ++i) {
    const lp::Interval side = set.box[static_cast<std::size_t>(i)];
    give(i) = close_share * side.radius() + resolution * std::abs(side.center());
    if (!(side.low - give(i) <= point(i) && point(i) <= side.high + give(i))) return false;
  }
  if (set.zonotope) {
    const Eigen::VectorXd member = lp::Frame::of(set).unscale(set.zonotope->locate(point));
    if (!((member - point).array().abs() <= give.array()).all()) return false;
  }
  return std::ranges::all_of(set.cuts, [&](const lp::HalfSpace& cut) {
    return cut.normal.dot(point) <= cut.bound + cut.normal.cwiseAbs().dot(give);
  });
}

std::optional<std::string> fault_in_sets(const reach::Model& model, const reach::Basis& basis,
                                         const reach::Execution& execution) {
  if (!lies_in(model.initial, execution.initial)) return "it starts outside the initial set";
  const Eigen::MatrixXd& inputs = execution.inputs;
  if (inputs.rows() != static_cast<Eigen::Index>(basis.input_rows()) ||
      inputs.cols() != std::ssize(model.inputs)) {
    return fmt::format("it needs {} rows of {} inputs", basis.input_rows(), model.inputs.size());
  }
  for (Eigen::Index row = 0; row < inputs.rows() && inputs.cols() > 0; ++row) {
    if (!lies_in(model.inputs_at(reach::Step{static_cast<std::size_t>(row)}), inputs.row(row)) ||
        (basis.constant_input() && inputs.row(row) != inputs.row(0))) {
      return fmt::format("its input at step {} is not allowed", row);
    }
  }
  return std::nullopt;
}

/// An execution as a point of the unit box.
class Located {
public:
  Located(const reach::Model& model, const reach::ReachGraph& graph,
          const reach::Execution& execution)
      : table_(*graph.conditions) {
    const reach::Basis& basis = graph.basis;
    add(basis.initial_set(), basis.initial(), execution.initial);
    const std::size_t rows = basis.input().columns() == 0 ? 0 : basis.input_rows();
    for (reach::Step step; step < rows && (step == 0 || !basis.constant_input()); ++step) {
      point_.resize(basis.input_column(step));
      blur_.resize(point_.size());
      add(model.inputs_at(step), basis.input(step),
          execution.inputs.row(static_cast<Eigen::Index>(step)));
    }
    point_ = table_.completed(point_);
  }

  /// How clearly `condition` holds. From -1 to 1 is a close call.
  [[nodiscard]] double clarity(lp::Condition condition) const {
    if (table_.is_literal(condition)) {
      const lp::Inequality row = table_.inequality(condition);
      double close = close_share;
      for (std::size_t i = row.first; coarse_ && i < std::min(row.end(), blur_.size()); ++i)
        close += std::abs(row.normal[i - row.first]) * blur_[i];
      if (!condition.negated()) return row.slack(point_) / close;
      // A strict side is not met on its boundary, nor in the nearer half of its gap.
      const double beyond = -table_.inequality(!condition).slack(point_);
      return beyond + row.slack(point_) > -2 * (close - close_share) ? beyond / close : -unbounded;
    }
    const double sign = condition.negated() ? -1 : 1;  // The greatest of an `any`.
    double least = unbounded;
    for (const lp::Condition part : table_.parts(condition))
      least = std::min(least, sign * clarity(part));
    return sign * least;
  }

private:
  void add(const lp::Polytope& set, const lp::Frame& frame, const Eigen::VectorXd& values) {
    if (set.zonotope) std::ranges::copy(set.zonotope->locate(values), std::back_inserter(point_));
    blur_.resize(point_.size());
    for (const std::size_t i : frame.coordinates()) {
      const lp::Interval side = frame.box()[i];
      point_.push_back((values(static_cast<Eigen::Index>(i)) - side.center()) / side.radius());
      blur_.push_back(resolution * std::abs(side.center()) / side.radius());
      coarse_ = coarse_ || blur_.back() > close_share / 16;
    }
  }

  const lp::Conditions& table_;
  lp::Point point_;
  std::vector<double> blur_;  ///< How far each coordinate may be off for being written down.
  bool coarse_ = false;
};

}  // namespace

std::optional<std::string> fault_in(const Certificates::Witness& witness,
                                    const Characterization& result, const reach::ReachGraph& graph,
                                    std::size_t& close_calls) {
  if (!result.words.contains(witness.word)) return "that word is not in the result";
  if (auto fault = fault_in_sets(*result.model, graph.basis, witness.execution)) return fault;
  const Located point(*result.model, graph, witness.execution);
  const auto route = route_of(graph, witness.execution.path);
  const auto fails = [&](lp::Condition condition) { return !(point.clarity(condition) >= -1); };
  if (!route || std::ranges::any_of(route->domain, fails))
    return "the invariants and guards do not allow its path";
  for (dd::Variable variable; variable < result.variables.size(); ++variable) {
    const lp::Condition predicate = route->predicates[variable];
    const double clarity = point.clarity(witness.word[variable] ? predicate : !predicate);
    if (!(clarity >= -1)) return "its execution differs at " + result.label(variable);
    if (clarity <= 1) ++close_calls;
  }
  return std::nullopt;
}

}  // namespace dodona::star::detail

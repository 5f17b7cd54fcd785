#include <stdexcept>

#include <dodona/reach/star.hpp>
#include <dodona/reach/step_map.hpp>

namespace dodona::reach {
namespace {

void require_dimension(const Star& star, Eigen::Index dimension) {
  if (star.center.size() != dimension || star.generators.rows() != dimension ||
      star.generators.cols() != std::ssize(star.predicate.box)) {
    throw std::invalid_argument("the dimensions of a star and its operand do not agree");
  }
}

lp::Polytope product(const lp::Polytope& left, const lp::Polytope& right) {
  lp::Polytope result{left.box};
  result.box.insert(result.box.end(), right.box.begin(), right.box.end());
  const auto embed = [&](const lp::Polytope& factor, Eigen::Index first) {
    for (const auto& [normal, bound] : factor.cuts) {
      result.cuts.push_back({Eigen::VectorXd::Zero(std::ssize(result.box)), bound});
      result.cuts.back().normal.segment(first, normal.size()) = normal;
    }
  };
  embed(left, 0);
  embed(right, std::ssize(left.box));
  return result;
}

}  // namespace

Star Star::of(const lp::Polytope& set) {
  if (const auto& shape = set.zonotope) {
    const auto columns = static_cast<std::size_t>(shape->generators.cols());
    Star star{shape->center, shape->generators, {std::vector<lp::Interval>(columns, {-1, 1})}};
    for (const lp::HalfSpace& cut : set.cuts) star = intersect(star, cut);
    return star;
  }
  const auto size = std::ssize(set.box);
  return {Eigen::VectorXd::Zero(size), Eigen::MatrixXd::Identity(size, size), set};
}

Star affine_map(const Eigen::MatrixXd& matrix, const Star& star, const Eigen::VectorXd& offset) {
  require_dimension(star, matrix.cols());
  Star image{matrix * star.center, matrix * star.generators, star.predicate};
  if (offset.size() > 0) {
    require_dimension(image, offset.size());
    image.center += offset;
  }
  return image;
}

Star minkowski_sum(const Star& left, const Star& right) {
  require_dimension(left, right.center.size());
  require_dimension(right, left.center.size());
  Eigen::MatrixXd generators(left.center.size(), left.generators.cols() + right.generators.cols());
  generators << left.generators, right.generators;
  return {left.center + right.center, generators, product(left.predicate, right.predicate)};
}

lp::HalfSpace propagate(const Star& star, const lp::HalfSpace& constraint) {
  require_dimension(star, constraint.normal.size());
  return {star.generators.transpose() * constraint.normal,
          constraint.bound - constraint.normal.dot(star.center)};
}

Star intersect(const Star& star, const lp::HalfSpace& constraint) {
  Star result = star;
  result.predicate.cuts.push_back(propagate(star, constraint));
  return result;
}

std::optional<double> support(const Star& star, const Eigen::VectorXd& direction) {
  const lp::HalfSpace pulled = propagate(star, {direction, 0});
  const auto best = star.predicate.support(pulled.normal);
  return best ? std::optional(*best - pulled.bound) : std::nullopt;
}

bool contains(const Star& star, const Eigen::VectorXd& point) {
  require_dimension(star, point.size());
  lp::Polytope preimage = star.predicate;
  for (Eigen::Index i = 0; i < point.size(); ++i) {
    const Eigen::VectorXd axis = Eigen::VectorXd::Unit(point.size(), i);
    preimage.cuts.push_back(propagate(star, {axis, point(i)}));
    preimage.cuts.push_back(propagate(star, {-axis, -point(i)}));
  }
  return !preimage.empty();
}

std::vector<Star> reachable_sets(const Model& model) {
  model.validate();
  if (model.hybrid() || !model.modes.front().invariant.is_true()) {
    throw std::invalid_argument("reachable_sets takes a model of one mode without an invariant");
  }
  const auto n = std::ssize(model.states);
  const auto m = std::ssize(model.inputs);
  const Eigen::MatrixXd map = StepMap(model.modes.front().dynamics, model.dt)
                                  .apply(Eigen::MatrixXd::Identity(n + m + 1, n + m + 1));

  std::vector<Star> sets{Star::of(model.initial)};
  while (sets.size() <= model.steps) {
    const Star push =
        affine_map(map.middleCols(n, m), Star::of(model.inputs_at(Step{sets.size() - 1})));
    Star next = affine_map(map.leftCols(n), sets.back(), map.col(n + m));
    if (model.input_mode == InputMode::constant && sets.size() > 1) {
      next.center += push.center;
      next.generators.rightCols(push.generators.cols()) += push.generators;
      sets.push_back(std::move(next));
    } else {
      sets.push_back(minkowski_sum(next, push));
    }
  }
  return sets;
}

}  // namespace dodona::reach

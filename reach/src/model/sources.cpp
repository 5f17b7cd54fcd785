#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <utility>

#include <dodona/reach/sources.hpp>

#include "../numbers/folding.hpp"

namespace dodona::reach {
namespace {

/// For each coordinate, the first that some of the sets tie it to.
std::vector<std::size_t> leaders_in(std::span<const Phase> sets) {
  std::vector<std::size_t> leaders(sets.front().set.dimension());
  std::iota(leaders.begin(), leaders.end(), std::size_t{0});
  const auto tie = [&](const Eigen::VectorXd& entries) {
    std::optional<std::size_t> first;
    for (std::size_t i = 0; i < leaders.size(); ++i) {
      if (entries(static_cast<Eigen::Index>(i)) == 0) continue;
      const auto [low, high] = std::minmax({leaders[first.value_or(i)], leaders[i]});
      if (low != high) std::ranges::replace(leaders, high, low);
      first = i;
    }
  };
  for (const auto& [from, set] : sets) {
    for (const lp::HalfSpace& cut : set.cuts) tie(cut.normal);
    for (Eigen::Index j = 0; set.zonotope && j < set.zonotope->generators.cols(); ++j)
      tie(set.zonotope->generators.col(j));
  }
  return leaders;
}

void add_sources(std::span<const Phase> sets, Symbol::Kind kind, const Model& model,
                 std::vector<Uncertainty>& all) {
  const std::vector<std::size_t> leaders = leaders_in(sets);
  std::map<std::size_t, Uncertainty> groups;
  for (std::size_t i = 0; i < leaders.size(); ++i) {
    if (kind == Symbol::Kind::state && model.initial.box[i].radius() == 0) continue;
    Uncertainty& source = groups.try_emplace(leaders[i], Uncertainty{"", kind, {}}).first->second;
    const std::string& name = model.name_of({kind, i});
    // A controller's value on its way to the plant is no name of the user's.
    if (source.name.empty() || !name.starts_with(source.name + '@'))
      source.name += (source.name.empty() ? "" : ", ") + name;
    source.coordinates.push_back(i);
  }
  for (auto& group : groups) all.push_back(std::move(group.second));
}

/// Coordinates that are tied have the same factor.
lp::Polytope stretched(lp::Polytope set, const Eigen::VectorXd& factors) {
  const Eigen::VectorXd nominal = nominal_point(set);
  const auto moved = [](double value, double fixed, double factor) {
    return factor == 1 ? value : detail::fold(fixed, factor, detail::fold(value, -1, fixed));
  };
  for (Eigen::Index i = 0; lp::Interval & side : set.box) {
    side = {moved(side.low, nominal(i), factors(i)), moved(side.high, nominal(i), factors(i))};
    if (auto& shape = set.zonotope) {
      shape->center(i) = moved(shape->center(i), nominal(i), factors(i));
      shape->generators.row(i) *= factors(i);
    }
    ++i;
  }
  for (lp::HalfSpace& cut : std::exchange(set.cuts, {})) {
    const double factor = (cut.normal.array() != 0).select(factors, 0).maxCoeff();
    if (factor > 0)
      set.cuts.push_back({cut.normal, moved(cut.bound, cut.normal.dot(nominal), factor)});
  }
  return set;
}

}  // namespace

std::vector<Uncertainty> sources_of(const Model& model) {
  std::vector<Uncertainty> all;
  add_sources(std::array{Phase{{}, model.initial}}, Symbol::Kind::state, model, all);
  add_sources(model.phases(), Symbol::Kind::input, model, all);
  return all;
}

Eigen::VectorXd nominal_point(const lp::Polytope& set) {
  Eigen::VectorXd point(std::ssize(set.box));
  std::ranges::transform(set.box, point.begin(), [](lp::Interval side) {
    return side.low <= 0 && side.high >= 0
               ? 0
               : detail::quotient(detail::fold(side.low, 1, side.high), 2);
  });
  if ((set.cuts.empty() && !set.zonotope) || set.contains(point)) return point;
  const Eigen::VectorXd center = set.center().value_or(point);
  const std::vector<std::size_t> leaders = leaders_in(std::array{Phase{{}, set}});
  for (Eigen::Index i = 0; const std::size_t leader : leaders) {
    if (std::ranges::count(leaders, leader) > 1) point(i) = center(i);
    ++i;
  }
  return point;
}

Model scaled(Model model, std::span<const Uncertainty> sources, std::span<const double> factors) {
  Eigen::VectorXd of_states = Eigen::VectorXd::Ones(std::ssize(model.states));
  Eigen::VectorXd of_inputs = Eigen::VectorXd::Ones(std::ssize(model.inputs));
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (const std::size_t coordinate : sources[i].coordinates)
      (sources[i].kind == Symbol::Kind::state ? of_states : of_inputs)(
          static_cast<Eigen::Index>(coordinate)) = factors[i];
  }
  model.initial = stretched(model.initial, of_states);
  model.input_set = stretched(model.input_set, of_inputs);
  std::vector<Phase> phases = model.input_schedule;
  for (Phase& phase : phases) phase.set = stretched(phase.set, of_inputs);
  model.set_input_schedule(std::move(phases));
  return model;
}

Model scaled(Model model, double factor) {
  const std::vector<Uncertainty> sources = sources_of(model);
  return scaled(std::move(model), sources, std::vector(sources.size(), factor));
}

lp::Polytope scaled(const lp::Polytope& set, double factor) {
  return stretched(set, Eigen::VectorXd::Constant(std::ssize(set.box), factor));
}

}  // namespace dodona::reach

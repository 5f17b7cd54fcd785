#pragma once

#include <span>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach {

/// A cause of uncertainty: a state with an initial range, an input, or some that a set ties
/// together.
struct Uncertainty {
  std::string name;
  Symbol::Kind kind = Symbol::Kind::state;
  std::vector<std::size_t> coordinates;
};

/// The states first, and then the inputs.
std::vector<Uncertainty> sources_of(const Model& model);

/// For each coordinate 0 if that lies in its range, and otherwise the middle. Where that is no
/// point of the set, those that are tied take its centre.
Eigen::VectorXd nominal_point(const lp::Polytope& set);

/// With the set of each source stretched about its nominal value, by a factor of 0 or more.
Model scaled(Model model, std::span<const Uncertainty> sources, std::span<const double> factors);
Model scaled(Model model, double factor);
lp::Polytope scaled(const lp::Polytope& set, double factor);

}  // namespace dodona::reach

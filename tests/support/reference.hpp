#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dodona/star/star.hpp>

#include "testing.hpp"

/// Slow, plain computations that share no arithmetic with the product.
namespace dodona::testing {

/// By a fresh Clp model: the greatest s for which some point of `box` has normal . x + s <= bound
/// in every row.
double largest_slack(const std::vector<lp::Interval>& box, const std::vector<lp::HalfSpace>& rows);

Eigen::MatrixXd random_matrix(Dice& dice, std::size_t rows, std::size_t columns, double size = 1);

/// A small discrete system, with or without inputs and cuts, that asks nothing yet.
reach::Model random_system(Dice& dice);
/// Puts zonotopes and a schedule in place of some of its sets.
void vary_sets(Dice& dice, reach::Model& model);
/// A constraint on the states that is likely to cut the reachable set.
reach::Predicate random_constraint(Dice& dice, const reach::Model& model);

/// Up to three modes of such a system, with random invariants, transitions and propositions.
reach::Model random_automaton(Dice& dice);

/// For each step, each proposition's value.
using Trace = std::vector<std::vector<bool>>;

/// Every trace of a discrete model with one mode, by trying both sides of each constraint at each
/// step.
std::set<Trace> all_traces(const reach::Model& model);

/// One step: a product, or Runge-Kutta in many small strides.
Eigen::VectorXd plain_step(const reach::Model& model, reach::ModeId mode,
                           const Eigen::VectorXd& state, const Eigen::VectorXd& input);

/// The value that each proposition keeps once an execution has blocked.
std::vector<bool> after_blocking(const reach::Model& model);

/// The trace of an execution, which must be one that the model allows.
Trace replay(const reach::Model& model, const reach::Execution& execution);
/// The trace of an execution with random values and random choices.
Trace random_trace(const reach::Model& model, Dice& dice);

std::string word_of(const Trace& trace, const std::vector<reach::Reading>& variables);

/// Replays a witness of each word.
void check_witnesses(const star::Characterization& result);

star::Characterization characterize_file(const std::string& relative,
                                         const star::Options& options = {});

}  // namespace dodona::testing

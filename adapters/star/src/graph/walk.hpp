#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include <dodona/dd/cube.hpp>
#include <dodona/dd/diagram.hpp>
#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// A walk through the reach graph so far.
struct Trail {
  reach::JunctionId at{};
  lp::Conjunction conditions{};
  reach::Path path{};
  dd::Word word{};
  dd::NodeId node{};                            ///< Where `word` has led, for Walk::follow.
  std::optional<reach::Step> unlisted_after{};  ///< `path` is left open from there on.
};

/// A depth-first search through a reach graph, with branch and bound.
struct Walk {
  /// Which trails count as the same, so that only the first goes on.
  enum class Merge { never, same_conditions, same_future };

  /// Where a value of the variable that `junction` reads leads from `node`; dd::no_node bars it. If
  /// unset, variables are passed over and add no condition.
  std::function<dd::NodeId(reach::JunctionId junction, dd::NodeId node, bool value)> follow{};
  /// Asked where the walk has a choice. Nothing ends a trail, and higher scores go first.
  std::function<std::optional<double>(const lp::Conjunction&)> score{};
  /// Whether a score is still worth following when its turn comes.
  std::function<bool(double)> worthwhile = [](double /*score*/) { return true; };
  /// Gets each trail that reaches the end, whose last conditions are unchecked. False ends the
  /// walk.
  std::function<bool(const Trail&)> arrive{};
  Merge merge = Merge::never;
  std::stop_token stop{};
  /// If set, the variables that it leaves free are passed over.
  const dd::Cube* cube = nullptr;

  /// False if `arrive` or `stop` ended it.
  [[nodiscard]] bool run(const reach::ReachGraph& graph, Trail start = {}) const;
};

/// A Walk::follow that allows `word` alone. Both must outlive it.
std::function<dd::NodeId(reach::JunctionId, dd::NodeId, bool)> spelling(
    const reach::ReachGraph& graph, const dd::Word& word);

/// A Walk::follow that allows the `words`, which are in the default order. Both must outlive it.
std::function<dd::NodeId(reach::JunctionId, dd::NodeId, bool)> within(
    const reach::ReachGraph& graph, const dd::Diagram& words);

/// A score that only tells feasible from infeasible.
std::function<std::optional<double>(const lp::Conjunction&)> feasible_by(lp::Oracle& oracle);

}  // namespace dodona::star::detail

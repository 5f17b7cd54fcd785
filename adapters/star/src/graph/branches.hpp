#pragma once

#include <functional>
#include <map>
#include <vector>

#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

/// All the executions with one prefix of a word: for each junction, the basis variables with which
/// they stand there. Equal Branches have equal futures.
using Branches = std::map<reach::JunctionId, std::vector<lp::Conjunction>>;

/// False only if the conjunction is infeasible.
using Possible = std::function<bool(const lp::Conjunction&)>;

/// Every execution, at the first junction.
Branches all_executions();

/// Moves on until each branch is about to read a variable or is at the end.
Branches advance(const reach::ReachGraph& graph, Branches branches, const Possible& possible);

/// Adds to `into` those of `branches` that read the next variable as `value`.
void read(const reach::ReachGraph& graph, const Branches& branches, bool value,
          const Possible& possible, Branches& into);

}  // namespace dodona::star::detail

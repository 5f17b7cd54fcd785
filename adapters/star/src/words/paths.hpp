#pragma once

#include <functional>

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

/// Throws InputError if the result is timed.
void require_words(const Characterization& result);

/// The result's graph, which is made again if the result was loaded.
std::shared_ptr<const reach::ReachGraph> graph_of(const Characterization& result);

/// Unfolds the result's model as far as the result went, and over its windows.
reach::ReachGraph unfold_for(const Characterization& result, reach::Judge& judge,
                             reach::UnfoldOptions options);
/// The same with a solver. Throws InputError if that gives other variables.
reach::ReachGraph unfold_again(const Characterization& result,
                               const reach::UnfoldOptions& options = {});

/// The ways through the graph, feasible or not.
double count_paths(const reach::ReachGraph& graph);

/// Calls `visit` with each feasible path and its arrangement, until it returns false or `stop`
/// fires. Returns whether all were visited.
bool for_each_path(
    const reach::ReachGraph& graph, const std::stop_token& stop,
    const std::function<bool(const reach::Path&, const arrangement::Arrangement&)>& visit);

/// The paper's way: a diagram for each path, and their union.
arrangement::Cells union_path_by_path(const reach::ReachGraph& graph, const dd::Order& order,
                                      const arrangement::Options& options);

/// The same words in the default order, built once for all paths that share a future.
arrangement::Cells union_of_all_paths(const reach::ReachGraph& graph,
                                      const arrangement::Options& options);

/// By whichever of the two the plan chooses.
arrangement::Cells build_words(const reach::ReachGraph& graph, const dd::Order& order,
                               const arrangement::Options& options);

}  // namespace dodona::star::detail

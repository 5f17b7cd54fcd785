#include <algorithm>

#include <dodona/star/witnesses.hpp>

#include "../graph/execution_at.hpp"
#include "../graph/walk.hpp"
#include "../words/paths.hpp"
#include "../words/violations.hpp"

namespace dodona::star {

Witnesses::Witnesses(const Characterization& result)
    : model_(result.model), graph_(detail::graph_of(result)), oracle_(*graph_->conditions) {}

reach::Execution Witnesses::operator()(const dd::Word& word) {
  std::optional<reach::Execution> found;
  const auto arrive = [&](const detail::Trail& trail) {
    const auto point = arrangement::interior_point(oracle_, trail.conditions.members());
    if (point) found = detail::execution_at(*model_, *graph_, *point, trail);
    return !point;
  };
  const detail::Walk walk{.follow = detail::spelling(*graph_, word),
                          .score = detail::feasible_by(oracle_),
                          .arrive = arrive,
                          .merge = detail::Walk::Merge::same_future};
  if (word.size() != graph_->variables.size() || walk.run(*graph_) || !found) {
    throw InputError("no execution has the word '" + word.str() + "'");
  }
  return std::move(*found);
}

PathList paths(const Characterization& result, std::size_t most, const std::stop_token& stop) {
  detail::require_words(result);
  PathList list;
  Characterization one = result;
  arrangement::Options options;
  options.build.stop = stop;
  const auto add = [&](const reach::Path& path, const arrangement::Arrangement& arrangement) {
    if (list.paths.size() == most) return false;
    const arrangement::Cells cells = arrangement::cells(arrangement, result.words.order(), options);
    if (cells.outcome != dd::Outcome::complete) return false;
    one.words = cells.diagram;
    if (!one.words.empty()) list.paths.push_back({path, one.words, detail::violations(one)});
    return true;
  };
  // Every path is wanted here, so none may be left open.
  std::shared_ptr<const reach::ReachGraph> graph = result.graph;
  if (!graph || graph->unlisted)
    graph = std::make_shared<const reach::ReachGraph>(detail::unfold_again(result, {.stop = stop}));
  list.complete = graph->horizon == result.horizon && detail::for_each_path(*graph, stop, add) &&
                  result.horizon == result.model->steps;
  std::sort(list.paths.begin(), list.paths.end(),
            [](const PathWords& a, const PathWords& b) { return a.path < b.path; });
  return list;
}

}  // namespace dodona::star

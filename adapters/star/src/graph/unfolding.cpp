#include "unfolding.hpp"

#include <algorithm>
#include <utility>

#include "approaches.hpp"
#include "depths.hpp"

namespace dodona::star::detail {

Unfolding unfold(std::shared_ptr<const reach::Model> model, const Options& options,
                 reach::UnfoldOptions how) {
  reach::SolverJudge judge(options.backend);
  Approaches approaches(*model, *judge.table());
  Depths depths(*model, *judge.table());
  if (!how.horizon) {
    how.keep_sets = true;
    how.observe = [&](const reach::Snapshot& set) {
      if (model->dt) approaches.look(set);
      if (!options.match) depths.look(set);
    };
  }
  how.shortcuts = true;
  how.diagnose = !how.gapless;
  const auto graph = std::make_shared<const reach::ReachGraph>(reach::unfold(*model, judge, how));
  // A discrete model's sets are not watched, and a hull's distance alone is no closest approach.
  auto nearest = model->dt ? approaches.nearest(*graph) : std::vector<Approach>{};
  return {std::move(model), graph, depths.take(), std::move(nearest), judge.oracle().work()};
}

reach::ReachGraph first_steps(reach::ReachGraph graph, reach::Step horizon) {
  const auto is_later = [&](reach::Reading reading) { return reading.step > horizon; };
  std::erase_if(graph.variables, is_later);
  std::erase_if(graph.events, is_later);
  const std::size_t count = graph.variables.size();
  std::erase_if(graph.junctions,
                [&](const reach::Junction& junction) { return junction.variables_read > count; });
  const reach::JunctionId end{graph.junctions.size()};
  for (reach::Junction& junction : graph.junctions) {
    if (junction.variables_read == count) junction = {count, false, junction.first_live, {{end}}};
  }
  graph.junctions.push_back({count, false, SIZE_MAX});
  graph.horizon = horizon;
  graph.last_reached = std::min(graph.last_reached, horizon);
  graph.too_large = false;
  graph.revisit = nullptr;
  if (graph.unlisted && graph.unlisted->after >= horizon) graph.unlisted.reset();
  return graph;
}

reach::ReachGraph visit_sets(const Characterization& result, reach::SolverJudge& judge,
                             const std::function<bool(const reach::Snapshot&)>& observe,
                             const std::stop_token& stop) {
  const std::stop_source enough;
  const std::stop_callback relay(stop, [&] { enough.request_stop(); });
  const auto look = [&](const reach::Snapshot& set) {
    if (!observe(set)) enough.request_stop();
    return !enough.stop_requested();
  };
  const Unfolding* kept = result.unfolding.get();
  if (kept == nullptr || kept->model != result.model || !kept->graph->revisit) {
    return reach::unfold(*result.model, judge,
                         {.stop = enough.get_token(),
                          .horizon = result.horizon,
                          .observe = look,
                          .shortcuts = true});
  }
  reach::ReachGraph graph = *kept->graph;
  *judge.table() = *std::exchange(graph.conditions, judge.table());
  graph.revisit(*judge.table(), look);
  return graph;
}

}  // namespace dodona::star::detail

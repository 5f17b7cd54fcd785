#include "cube_proof.hpp"

#include <algorithm>
#include <map>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/cover.hpp>

#include "../graph/routes.hpp"
#include "../graph/walk.hpp"

namespace dodona::star::detail {
namespace {

/// Keeps the point of each cube that it accepts.
struct NotingCubes {
  arrangement::ConvexCubes cubes;
  std::vector<Certificates::Cover::Part> parts{};

  [[nodiscard]] std::size_t variable_count() const { return cubes.variable_count(); }
  std::optional<dd::Cube> refute(dd::Cube& cube, const dd::Word& word) {
    std::optional<dd::Cube> nogood = cubes.refute(cube, word);
    if (!nogood)
      parts.push_back({cube, {cubes.oracle.point().begin(), cubes.oracle.point().end()}});
    return nogood;
  }
  [[nodiscard]] NotingCubes fork() const { return {cubes.fork()}; }
  void join(const NotingCubes& forked) {
    parts.insert(parts.end(), forked.parts.begin(), forked.parts.end());
  }
};

/// Calls `visit` with each path that `possible` allows, until it returns false.
bool for_each_route(const reach::ReachGraph& graph, reach::Judge& judge,
                    const std::stop_token& stop,
                    const std::function<bool(const reach::Path&, const Route&)>& visit) {
  const auto score = [&](const lp::Conjunction& set) {
    return judge.possible(set.members()) ? std::optional(0.0) : std::nullopt;
  };
  const auto arrive = [&](const Trail& trail) {
    return !score(trail.conditions) || visit(trail.path, route_of(graph, trail.path).value());
  };
  return Walk{.score = score, .arrive = arrive, .stop = stop}.run(graph);
}

bool refuted(const dd::Cube& nogood, const Route& route, const lp::Conditions& table,
             reach::Judge& judge) {
  std::vector<lp::Condition> members = route.domain;
  for (dd::Variable variable; variable < nogood.size(); ++variable) {
    const lp::Condition predicate = route.predicates[variable];
    if (!nogood.is_free(variable))
      table.flatten(nogood.allows(variable, true) ? predicate : !predicate, members);
  }
  std::sort(members.begin(), members.end());
  return !judge.possible(members);
}

/// A borderline word has only a point that is close to it.
bool is_close(const lp::Conditions& table, const Route& route,
              const Certificates::Cover::Part& part) {
  const auto holds = [&](lp::Condition condition) {
    return table.clearance(condition, part.point) >= -lp::tolerance::aim;
  };
  for (dd::Variable variable; variable < part.cube.size(); ++variable) {
    const lp::Condition predicate = route.predicates[variable];
    if (part.cube.is_free(variable) ||
        !holds(part.cube.allows(variable, true) ? predicate : !predicate))
      return false;
  }
  return std::ranges::all_of(route.domain, holds) &&
         std::ranges::all_of(part.point, [](double value) { return std::abs(value) <= 1; });
}

}  // namespace

bool write_covers(const Characterization& result, const reach::ReachGraph& graph,
                  reach::Judge* judge, Certificates& certificates, const std::stop_token& stop) {
  dd::CoverOptions options{{.stop = stop, .threads = 0}};
  if (judge == nullptr) options.within = result.words;
  reach::SolverJudge pruning;
  *pruning.table() = *graph.conditions;
  return for_each_route(
      graph, judge != nullptr ? *judge : pruning, stop,
      [&](const reach::Path& path, const Route& route) {
        const arrangement::Arrangement arrangement(graph.conditions, route.domain,
                                                   route.predicates);
        NotingCubes oracle{arrangement::ConvexCubes(arrangement, lp::Backend::automatic, stop)};
        dd::Covered covered = dd::build_cover(oracle, dd::DefaultOrder{}, options);
        if (judge == nullptr) covered.nogoods.clear();
        const auto is_refuted = [&](const dd::Cube& nogood) {
          return refuted(nogood, route, *graph.conditions, *judge);
        };
        if (!covered.complete() || !std::ranges::all_of(covered.nogoods, is_refuted)) return false;
        certificates.covers.push_back({path, std::move(oracle.parts), std::move(covered.nogoods)});
        return judge == nullptr || (covered.diagram - result.words).empty();
      });
}

dd::Diagram words_shown(const Characterization& result, const reach::ReachGraph& graph,
                        const Certificates& certificates, std::vector<std::string>& faults) {
  if (certificates.covers.empty()) return dd::Diagram::none(result.words.order());
  std::vector<dd::Cube> sound;
  for (const Certificates::Cover& cover : certificates.covers) {
    const std::optional<Route> route = route_of(graph, cover.path);
    for (const Certificates::Cover::Part& part : cover.parts) {
      if (route && part.cube.size() == result.variables.size() &&
          (lp::shows_cube(*graph.conditions, route->domain, route->predicates, part.cube.str(),
                          part.point) ||
           is_close(*graph.conditions, *route, part))) {
        sound.push_back(part.cube);
      } else {
        faults.push_back("the point of the cube " + part.cube.str() + " does not show its words");
      }
    }
  }
  return dd::reorder(dd::from_cubes(dd::DefaultOrder{}(result.variables.size()), sound),
                     result.words.order());
}

bool covers_exclude_the_rest(const Characterization& result, const reach::ReachGraph& graph,
                             const Certificates& certificates, reach::Judge& judge) {
  std::map<reach::Path, const Certificates::Cover*> by_path;
  for (const Certificates::Cover& cover : certificates.covers) by_path.emplace(cover.path, &cover);
  const dd::Diagram words = dd::reorder(result.words, dd::DefaultOrder{});
  const dd::Diagram all = dd::Diagram::all(words.order());
  return for_each_route(graph, judge, {}, [&](const reach::Path& path, const Route& route) {
    const auto cover = by_path.find(path);
    const auto is_refuted = [&](const dd::Cube& nogood) {
      return nogood.size() == route.predicates.size() &&
             refuted(nogood, route, *graph.conditions, judge);
    };
    return cover != by_path.end() && std::ranges::all_of(cover->second->nogoods, is_refuted) &&
           (dd::avoiding(all, cover->second->nogoods) - words).empty();
  });
}

}  // namespace dodona::star::detail

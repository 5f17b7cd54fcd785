#include "walk.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

namespace dodona::star::detail {
namespace {

class Walker {
public:
  Walker(const Walk& rules, const reach::ReachGraph& graph) : rules_(rules), graph_(graph) {}

  bool run(Trail start) {
    start.word = dd::Word(graph_.variables.size());
    if (!pursue(std::move(start))) return false;
    while (!pending_.empty()) {
      if (rules_.stop.stop_requested()) return false;
      auto [score, trail] = std::move(pending_.back());
      pending_.pop_back();
      if (rules_.worthwhile(score) && !pursue(std::move(trail))) return false;
    }
    return true;
  }

private:
  struct Way {
    std::size_t arc;
    dd::NodeId node;
  };

  /// Goes on for as long as there is only one way.
  bool pursue(Trail trail) {
    while (trail.at != graph_.end()) {
      find_ways(trail);
      if (ways_.size() != 1) {
        branch(trail);
        return true;
      }
      take(trail, ways_.front());
    }
    return rules_.arrive(trail);
  }

  [[nodiscard]] bool passes_over(const reach::Junction& junction) const {
    return junction.reads &&
           (!rules_.follow || (rules_.cube != nullptr &&
                               rules_.cube->is_free(dd::Variable{junction.variables_read})));
  }

  void find_ways(const Trail& trail) {
    const reach::Junction& junction = graph_.junctions[trail.at];
    ways_.clear();
    if (passes_over(junction)) return ways_.push_back({0, trail.node});
    for (std::size_t arc = 0; arc < junction.arcs.size(); ++arc) {
      const dd::NodeId node =
          junction.reads ? rules_.follow(trail.at, trail.node, arc == 1) : trail.node;
      if (node != dd::no_node && junction.arcs[arc].condition != lp::never)
        ways_.push_back({arc, node});
    }
  }

  void take(Trail& trail, Way way) const {
    const reach::Junction& junction = graph_.junctions[trail.at];
    const reach::Arc& arc = junction.arcs[way.arc];
    if (!passes_over(junction)) trail.conditions.add(*graph_.conditions, arc.condition);
    if (junction.reads) trail.word.set(dd::Variable{junction.variables_read}, way.arc == 1);
    if (arc.jump) trail.path.jumps.push_back(*arc.jump);
    trail.path.jumps.insert(trail.path.jumps.end(), arc.further_jumps.begin(),
                            arc.further_jumps.end());
    if (arc.start) trail.path.start = arc.start;
    if (arc.unlisted_after) trail.unlisted_after = arc.unlisted_after;
    if (arc.blocked_after) trail.path.blocked_after = arc.blocked_after;
    trail.at = arc.target;
    trail.node = way.node;
  }

  void branch(const Trail& trail) {
    const auto first = std::ssize(pending_);
    for (auto way = ways_.rbegin(); way != ways_.rend(); ++way) {
      Trail next = trail;
      take(next, *way);
      const auto score = rules_.score(next.conditions);
      if (score && is_new(next)) pending_.emplace_back(*score, std::move(next));
    }
    std::stable_sort(pending_.begin() + first, pending_.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
  }

  bool is_new(const Trail& trail) {
    if (rules_.merge == Walk::Merge::never) return true;
    lp::Conjunction key = trail.conditions;
    if (rules_.merge == Walk::Merge::same_future)
      key.forget_before(*graph_.conditions, graph_.junctions[trail.at].first_live);
    return seen_.emplace(trail.at, trail.node, std::move(key)).second;
  }

  const Walk& rules_;
  const reach::ReachGraph& graph_;
  std::vector<Way> ways_;
  std::vector<std::pair<double, Trail>> pending_;
  std::set<std::tuple<std::size_t, std::size_t, lp::Conjunction>> seen_;
};

}  // namespace

bool Walk::run(const reach::ReachGraph& graph, Trail start) const {
  return Walker(*this, graph).run(std::move(start));
}

std::function<dd::NodeId(reach::JunctionId, dd::NodeId, bool)> spelling(
    const reach::ReachGraph& graph, const dd::Word& word) {
  return [&](reach::JunctionId junction, dd::NodeId node, bool value) {
    const dd::Variable variable{graph.junctions[junction].variables_read};
    return word[variable] == value ? node : dd::no_node;
  };
}

std::function<dd::NodeId(reach::JunctionId, dd::NodeId, bool)> within(
    const reach::ReachGraph& graph, const dd::Diagram& words) {
  return [&](reach::JunctionId junction, dd::NodeId node, bool value) {
    return words.child(dd::Level{graph.junctions[junction].variables_read}, node, value);
  };
}

std::function<std::optional<double>(const lp::Conjunction&)> feasible_by(lp::Oracle& oracle) {
  return [&oracle](const lp::Conjunction& conditions) {
    return oracle.satisfiable(conditions.members()) ? std::optional(0.0) : std::nullopt;
  };
}

}  // namespace dodona::star::detail

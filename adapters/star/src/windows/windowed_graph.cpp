#include <algorithm>
#include <map>
#include <utility>

#include "windows.hpp"

namespace dodona::star::detail {
namespace {

/// Steps whose truths are joined: to be read as a variable, or to be required.
struct Group {
  Window window;
  std::optional<bool> required{};
  std::size_t ready_after = 0;  ///< The number of steps' variables that must have been read.
};

/// Copies a graph, holding back each truth until its group is whole. Paths that share a junction
/// still share it if they hold back the same.
class Windower {
public:
  Windower(const reach::ReachGraph& steps, lp::Conditions& table)
      : steps_(steps), table_(table), groups_of_(steps.variables.size()) {}

  /// False unless the window begins and ends with a step's variable that no other variable has.
  bool add(const Window& window, std::optional<bool> required) {
    const std::vector<reach::Reading>& all = steps_.variables;
    Group group{window, required};
    std::vector<reach::Step> members;
    for (auto at = std::ranges::lower_bound(all, window.first, {}, &reach::Reading::step);
         at != all.end() && at->step <= window.last; ++at) {
      if (at->proposition != window.proposition) continue;
      group.ready_after = static_cast<std::size_t>(at - all.begin()) + 1;
      if (!required && !groups_of_[group.ready_after - 1].empty()) return false;
      groups_of_[group.ready_after - 1].push_back(groups_.size());
      members.push_back(at->step);
    }
    if (!required) latest_ = group.ready_after = std::max(latest_, group.ready_after);
    due_.emplace(group.ready_after, groups_.size());
    groups_.push_back(group);
    return !members.empty() && members.front() == window.first && members.back() == window.last;
  }

  [[nodiscard]] bool covers_all() const {
    return std::ranges::none_of(groups_of_, [](const auto& groups) { return groups.empty(); });
  }

  std::vector<reach::Junction> run(dodona::detail::Budget* budget) {
    constexpr std::uint64_t operations_a_copy = 10'000;
    constexpr std::size_t most_copies = 5'000'000;
    waiting_[reach::JunctionId{0}][{}] = {};
    while (!waiting_.empty()) {
      auto next = waiting_.extract(waiting_.begin());
      if (budget != nullptr) {
        budget->compute(operations_a_copy * next.mapped().size());
        Stopped::throw_if(budget->token());
      }
      while (!next.mapped().empty()) {
        auto one = next.mapped().extract(next.mapped().begin());
        copy(steps_.junctions[next.key()], std::move(one.key()), std::move(one.mapped()));
      }
      if (junctions_.size() > most_copies)
        throw InputError({option_named("windows")},
                         "the model has too many paths within one window; try shorter windows");
    }
    return std::move(junctions_);
  }

private:
  /// For each group that is open on a path: that one of its steps so far is true.
  using Held = std::map<std::size_t, std::vector<lp::Condition>>;
  /// The junctions and arcs whose target is still to be made.
  using Arrivals = std::vector<std::pair<std::size_t, std::size_t>>;

  void append(reach::Junction junction, Arrivals& arrivals) {
    for (const auto& [from, arc] : std::exchange(arrivals, {}))
      junctions_[from].arcs[arc].target = reach::JunctionId{junctions_.size()};
    if (const auto& last = junctions_.emplace_back(std::move(junction)); last.reads)
      arrivals = {{junctions_.size() - 1, 0}, {junctions_.size() - 1, 1}};
  }

  [[nodiscard]] std::size_t first_live(const reach::Junction& junction, const Held& held) const {
    std::size_t first = junction.first_live;
    for (const auto& group : held) {
      for (const lp::Condition truth : group.second)
        first = std::min(first, table_.span(truth).first);
    }
    return first;
  }

  [[nodiscard]] std::size_t read_before(std::size_t step_variables) const {
    const auto variables = std::ranges::partition_point(groups_, [&](const Group& one) {
      return !one.required && one.ready_after <= step_variables;
    });
    return static_cast<std::size_t>(variables - groups_.begin());
  }

  void copy(const reach::Junction& junction, Held held, Arrivals arrivals) {
    std::size_t read = read_before(junction.variables_read);
    if (!junction.reads) {
      append({read, false, first_live(junction, held), junction.arcs}, arrivals);
      for (std::size_t i = 0; i < junction.arcs.size(); ++i)
        waiting_[junction.arcs[i].target][held].emplace_back(junctions_.size() - 1, i);
      return;
    }
    if (const lp::Condition truth = junction.arcs[1].condition; truth != lp::never) {
      for (const std::size_t group : groups_of_[junction.variables_read])
        held[group].push_back(truth);
    }
    for (auto [due, end] = due_.equal_range(junction.variables_read + 1); due != end; ++due) {
      const std::size_t live = first_live(junction, held);
      const lp::Condition truth = table_.any(std::move(held[due->second]));
      held.erase(due->second);
      if (const std::optional<bool> required = groups_[due->second].required) {
        append({read, false, live, {{{}, *required ? truth : !truth}}}, arrivals);
        arrivals = {{junctions_.size() - 1, 0}};
      } else {
        append({read++, true, live, {{{}, !truth}, {{}, truth}}}, arrivals);
      }
    }
    Arrivals& onward = waiting_[junction.arcs[1].target][std::move(held)];
    onward.insert(onward.end(), arrivals.begin(), arrivals.end());
  }

  const reach::ReachGraph& steps_;
  lp::Conditions& table_;
  std::vector<Group> groups_;  ///< The variables in their order, then the requirements.
  std::vector<std::vector<std::size_t>> groups_of_;  ///< By step's variable.
  std::multimap<std::size_t, std::size_t> due_;      ///< The groups, by Group::ready_after.
  std::size_t latest_ = 0;
  std::map<reach::JunctionId, std::map<Held, Arrivals>> waiting_;
  std::vector<reach::Junction> junctions_;
};

}  // namespace

reach::ReachGraph windowed_graph(reach::ReachGraph steps, lp::Conditions& table,
                                 const Characterization& result, dodona::detail::Budget* budget) {
  if (result.last_steps.empty() && result.only.empty()) return steps;
  Windower windower(steps, table);
  const bool fits = std::ranges::all_of(windows_of(result),
                                        [&](const Window& one) { return windower.add(one, {}); }) &&
                    windower.covers_all() && std::ranges::all_of(result.only, [&](const auto& one) {
                      return windower.add(one.first, one.second);
                    });
  if (fits) steps.junctions = windower.run(budget);
  steps.variables =
      fits ? result.variables : std::vector<reach::Reading>(result.variables.size() + 1);
  return steps;
}

}  // namespace dodona::star::detail

#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <dodona/dd/best_order.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/layered.hpp>

namespace dodona::dd {

/// One diagram of a problem under one ordering. `sift` and `best` begin from the default order's,
/// and include its cost.
struct OrderTrial {
  std::string name;
  std::optional<std::uint64_t> seed;
  Order order;
  UnreducedSize unreduced;
  std::size_t nodes = 0;
  std::size_t width = 0;
  std::uint64_t questions = 0;
  double seconds = 0;
};

/// The paper's sigma: (largest - smallest) / largest, in percent, of the numbers of nodes.
struct Variation {
  double unreduced = 0;
  double reduced = 0;
};

template <class Trial>
Variation variation(const std::vector<Trial>& trials) {
  const auto spread = [&](const auto& size_of) {
    if (trials.empty()) return 0.0;
    const auto [least, most] = std::ranges::minmax_element(trials, {}, size_of);
    constexpr int millionths = 1'000'000;  // The sizes themselves may not fit in a double.
    const Count share = (size_of(*most) - size_of(*least)) * 100 * millionths / size_of(*most);
    return static_cast<double>(share) / millionths;
  };
  return {spread([](const Trial& trial) { return Count(trial.unreduced.nodes); }),
          spread([](const Trial& trial) { return Count(trial.nodes); })};
}

/// An ordering whose diagram was cut short by a limit.
struct UnfinishedTrial {
  std::string name;
  std::optional<std::uint64_t> seed;
  double seconds = 0;
};

struct OrderComparison {
  std::vector<OrderTrial> trials;
  Variation sigma;      ///< As in the paper: over the default, middle-first and random orders.
  Variation sigma_all;  ///< Over every trial.
  Outcome outcome = Outcome::complete;  ///< The trials end before the first that was cut short.
  std::vector<UnfinishedTrial> unfinished{};
};

using AnyOrdering = std::function<Order(std::size_t)>;

using NamedOrderings = std::vector<std::pair<std::string, AnyOrdering>>;

namespace detail {

/// What becomes of the orderings after one that a limit has cut short.
enum class AfterLimit {
  give_up,
  go_on  ///< Each then gets an equal share of the time that `options.account` has left.
};

struct Contender {
  std::string name;
  std::optional<std::uint64_t> seed;
  AnyOrdering ordering;
};

/// Those that are compared whatever the problem, and then `more`.
inline std::vector<Contender> contenders(const std::vector<std::uint64_t>& seeds,
                                         const NamedOrderings& more) {
  std::vector<Contender> all{{"default", {}, DefaultOrder{}},
                             {"middle-first", {}, MiddleFirst{}},
                             {"reverse", {}, ReverseOrder{}}};
  for (const std::uint64_t seed : seeds) all.push_back({"random", seed, RandomOrder{seed}});
  for (const auto& [name, ordering] : more) all.push_back({name, {}, ordering});
  return all;
}

/// A way to improve the order of a finished diagram.
struct Improvement {
  const char* name;
  Diagram (*method)(const Diagram&, const std::stop_token&);
  std::size_t most_variables;
};
inline constexpr std::array<Improvement, 2> improvements{
    {{"sift", sift, SIZE_MAX}, {"best", best_order, best_order_limit}}};

/// `build(ordering, limits)` is given `options`, with that ordering's share.
inline OrderComparison compare_orders(
    const std::function<Built(const AnyOrdering&, const BuildOptions&)>& build,
    const std::vector<std::uint64_t>& seeds, const NamedOrderings& more,
    const BuildOptions& options, AfterLimit after) {
  OrderComparison comparison;
  std::vector<OrderTrial>& trials = comparison.trials;
  const std::vector<Contender> all = contenders(seeds, more);
  std::size_t to_come = all.size() + 1;  // Sift and best need little.
  const auto attempt = [&](const std::string& name, std::optional<std::uint64_t> seed,
                           const auto& make) {
    if (comparison.outcome != Outcome::complete && after == AfterLimit::give_up) return Built{};
    const bool shares = after == AfterLimit::go_on && options.account != nullptr;
    const double left = shares ? options.account->seconds_left() : HUGE_VAL;
    Budget share({.stop = options.stop, .seconds = left / static_cast<double>(to_come)},
                 options.account);
    to_come = std::max<std::size_t>(to_come - 1, 1);
    const bool too_late = comparison.outcome != Outcome::complete && share.must_stop();
    Built built = too_late ? Built{{}, Outcome::stopped} : make(options.charged_to(share));
    const double seconds = share.seconds();
    if (comparison.outcome == Outcome::complete) comparison.outcome = built.outcome;
    if (built.complete()) {
      const Diagram reduced = built.diagram.reduced();
      trials.push_back({name, seed, reduced.order(), unreduced_size(reduced), reduced.node_count(),
                        reduced.width(), built.questions, seconds});
    } else {
      comparison.unfinished.push_back({name, seed, seconds});
    }
    return built;
  };
  Built first;
  for (const Contender& one : all) {
    Built built = attempt(one.name, one.seed,
                          [&](const BuildOptions& limits) { return build(one.ordering, limits); });
    if (&one == all.data()) first = std::move(built);
  }
  std::vector<OrderTrial> as_in_paper = trials;
  std::erase_if(as_in_paper, [](const OrderTrial& trial) {
    return !trial.seed && trial.name != "default" && trial.name != "middle-first";
  });

  for (const Improvement& one : improvements) {
    if (first.diagram.variable_count() > one.most_variables) continue;
    const std::size_t before = trials.size();
    attempt(one.name, {}, [&](const BuildOptions& limits) {
      if (!first.complete()) return Built{{}, Outcome::stopped};
      return Built{one.method(first.diagram, limits.stop),
                   limits.stop.stop_requested() ? Outcome::stopped : Outcome::complete,
                   first.questions};
    });
    if (trials.size() > before) trials.back().seconds += trials.front().seconds;
  }
  comparison.sigma = variation(as_in_paper);
  comparison.sigma_all = variation(trials);
  return comparison;
}

}  // namespace detail

/// Tries default, middle-first, reverse, random with each of `seeds`, any `more`, sift and, up to
/// its limit, best. `build(ordering)` may use any builder. `stop` is for the last two.
inline OrderComparison compare_orders(const std::function<Built(const AnyOrdering&)>& build,
                                      const std::vector<std::uint64_t>& seeds = {0},
                                      const std::stop_token& stop = {},
                                      const NamedOrderings& more = {}) {
  const auto under = [&](const AnyOrdering& ordering, const BuildOptions& /*limits*/) {
    return build(ordering);
  };
  return detail::compare_orders(under, seeds, more, {.stop = stop}, detail::AfterLimit::give_up);
}

/// The same for a problem whose equal states have equal futures.
template <KeyedProblem P>
OrderComparison compare_orders(P problem, const std::vector<std::uint64_t>& seeds = {0},
                               const BuildOptions& options = {}) {
  const auto build = [&](const AnyOrdering& ordering) {
    return build_layered(problem, problem, EqualStates{}, ordering, options);
  };
  return compare_orders(build, seeds, options.stop);
}

}  // namespace dodona::dd

#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <dodona/core/detail/stopwatch.hpp>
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

struct OrderComparison {
  std::vector<OrderTrial> trials;
  Variation sigma;      ///< As in the paper: over the default, middle-first and random orders.
  Variation sigma_all;  ///< Over every trial.
  Outcome outcome = Outcome::complete;  ///< The trials end before the first that was cut short.
};

using AnyOrdering = std::function<Order(std::size_t)>;

/// Tries default, middle-first, reverse, random with each of `seeds`, any `more`, sift and, up to
/// its limit, best. `build(ordering)` may use any builder. `stop` is for the last two.
inline OrderComparison compare_orders(
    const std::function<Built(const AnyOrdering&)>& build,
    const std::vector<std::uint64_t>& seeds = {0}, const std::stop_token& stop = {},
    const std::vector<std::pair<std::string, AnyOrdering>>& more = {}) {
  OrderComparison comparison;
  std::vector<OrderTrial>& trials = comparison.trials;
  const auto attempt = [&](const std::string& name, std::optional<std::uint64_t> seed,
                           const auto& make) {
    if (comparison.outcome != Outcome::complete) return Built{};
    const dodona::detail::Stopwatch watch;
    Built built = make();
    const double seconds = watch.seconds();
    comparison.outcome = built.outcome;
    const Diagram reduced = built.diagram.reduced();
    if (built.complete()) {
      trials.push_back({name, seed, reduced.order(), unreduced_size(reduced), reduced.node_count(),
                        reduced.width(), built.questions, seconds});
    }
    return built;
  };
  const Built first = attempt("default", {}, [&] { return build(DefaultOrder{}); });
  attempt("middle-first", {}, [&] { return build(MiddleFirst{}); });
  attempt("reverse", {}, [&] { return build(ReverseOrder{}); });
  for (const std::uint64_t seed : seeds)
    attempt("random", seed, [&] { return build(RandomOrder{seed}); });
  std::vector<OrderTrial> as_in_paper = trials;
  std::erase_if(as_in_paper, [](const OrderTrial& trial) { return trial.name == "reverse"; });
  for (const auto& own : more) attempt(own.first, {}, [&] { return build(own.second); });

  const auto improve = [&](const char* name,
                           Diagram (*method)(const Diagram&, const std::stop_token&)) {
    attempt(name, {}, [&] {
      return Built{method(first.diagram, stop),
                   stop.stop_requested() ? Outcome::stopped : Outcome::complete, first.questions};
    });
    if (comparison.outcome == Outcome::complete) trials.back().seconds += trials.front().seconds;
  };
  improve("sift", sift);
  if (first.diagram.variable_count() <= best_order_limit) improve("best", best_order);
  comparison.sigma = variation(as_in_paper);
  comparison.sigma_all = variation(trials);
  return comparison;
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

#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <optional>
#include <vector>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/cubes.hpp>
#include <dodona/dd/detail/contracts.hpp>
#include <dodona/dd/detail/coverer.hpp>
#include <dodona/dd/detail/crew.hpp>
#include <dodona/dd/reorder.hpp>

namespace dodona::dd {

/// An oracle that decides many words at once.
///   refute(cube, word) a nogood: a cube with no solution in it, which meets `cube`. Or nothing, if
///                      every word of `cube` is a solution. If it can say neither, it may first
///                      narrow `cube` towards `word`, which lies in it.
/// The shorter its nogoods, the fewer the questions.
template <class O>
concept CubeOracle = requires(O& oracle, Cube& cube, const Word& word) {
  { oracle.variable_count() } -> std::convertible_to<std::size_t>;
  { oracle.refute(cube, word) } -> std::convertible_to<std::optional<Cube>>;
};

struct CoverOptions : BuildOptions {
  /// Only these words need be decided. The result may have other solutions too.
  std::optional<Diagram> within{};
  /// If set: how many questions in all the words found so far are worth. It is asked again when
  /// those have been put, and the build stops unless it then grants more.
  std::function<double(const Count& words)> budget{};
};

struct Covered : Built {
  /// Every solution is in it. Once the build is complete, it is `diagram`.
  Diagram upper_bound{};
  std::vector<Cube> cubes{};  ///< Their union is `diagram`.
  std::vector<Cube> nogoods{};
};

namespace detail {

/// Watches the union of the cubes, which costs too much to form at every question.
class CoverWatch {
public:
  CoverWatch(const Order& order, const CoverOptions& options, Monitor& monitor)
      : order_(order), options_(options), monitor_(monitor) {}

  void look(const Terms& cubes) {
    if (static_cast<double>(monitor_.questions()) < next_look_) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    const auto questions = static_cast<double>(monitor_.questions());
    if (!lock || questions < next_look_) return;
    const Diagram lower = union_of(cubes, cubes.size());
    monitor_.set_nodes(lower.node_count());
    const double granted = options_.budget ? options_.budget(count(lower)) : HUGE_VAL;
    if (granted <= questions) monitor_.stop();
    const bool counts_nodes = options_.progress || options_.max_nodes != BuildOptions{}.max_nodes;
    next_look_ =
        std::min(std::max(granted, 1.25 * questions), counts_nodes ? 2 * questions + 1 : HUGE_VAL);
  }

  [[nodiscard]] Diagram union_of(const Terms& cubes, std::size_t first_few) const {
    std::vector<Terms::Term> terms = cubes.all();
    Forest forest(order_.size());
    return forest.diagram(unite(forest, std::span(terms).first(first_few), 0), order_);
  }

  /// How many of the first cubes keep within the node limit, or else one.
  [[nodiscard]] std::size_t fitting(const Terms& cubes) const {
    std::size_t fits = std::min<std::size_t>(1, cubes.size());
    for (std::size_t too_many = cubes.size(); too_many > fits + 1;) {
      const std::size_t middle = (fits + too_many) / 2;
      (union_of(cubes, middle).node_count() <= options_.max_nodes ? fits : too_many) = middle;
    }
    return fits;
  }

private:
  const Order& order_;
  const CoverOptions& options_;
  Monitor& monitor_;
  std::mutex mutex_;
  std::atomic<double> next_look_ = 0;
};

/// The cubes and the words left open, less as many of the shortest nogoods as a moment allows.
inline Diagram upper_bound_of(Ledger& ledger, const Order& order,
                              const std::optional<Diagram>& within) {
  constexpr std::size_t nodes_granted = 1U << 20U;
  constexpr std::size_t batch = 8;
  Forest forest(order.size());
  Forest::Ref upper = Forest::everything;
  forest.limit(nodes_granted);
  try {
    std::vector<Terms::Term> terms = ledger.cubes.all();
    Forest::Ref open = unite(forest, terms, 0);
    if (within)
      open = forest.either(open, forest.without(Forest::everything, forest.from_diagram(*within)));
    for (auto& [words, its_forest] : ledger.tasks) {
      forest.adopt(its_forest, std::array{&words.rest});
      Terms::Term prefix = words.prefix;
      open = forest.either(open, forest.both(unite(forest, {&prefix, 1}, 0), words.rest));
    }
    upper = open;
  } catch (const LimitReached&) {
    // The nogoods alone still give a bound.
  }
  forest.limit(forest.size() + nodes_granted);
  std::vector<Terms::Term> nogoods = ledger.nogoods.all();
  std::ranges::stable_sort(nogoods, {}, Terms::length_of);
  try {
    for (std::size_t first = 0; first < nogoods.size(); first += batch)
      upper =
          subtract(forest, upper,
                   std::span(nogoods).subspan(first, std::min(batch, nogoods.size() - first)), 0);
  } catch (const LimitReached&) {
    // Each batch that went through has left a bound.
  }
  return forest.diagram(upper, order);
}

}  // namespace detail

/// Builds by covering: takes a word that lies in no known cube or nogood, frees as many of its bits
/// as the nogoods allow, and asks about that cube. It visits no more words than that, so its cost
/// follows the cubes and not the solutions. A build that stops early keeps both bounds. It takes
/// up to 10,000 variables.
template <CubeOracle O, Ordering Ord = DefaultOrder>
Covered build_cover(O&& oracle, const Ord& ordering = {}, const CoverOptions& options = {}) {
  // Starting a thread and warming its oracle takes milliseconds, which a short build never regains.
  constexpr double seconds_alone = 0.008;
  const Order order = make_order(ordering, oracle.variable_count());
  detail::require_few_levels(order.size());
  detail::teach(oracle, order);
  detail::Monitor monitor(options);
  detail::Ledger ledger(order.size());
  detail::CoverWatch watch(order, options, monitor);
  {
    detail::Forest forest(order.size());
    const auto open = options.within ? forest.from_diagram(reorder(*options.within, order))
                                     : detail::Forest::everything;
    ledger.add({std::vector<detail::Terms::Block>(order.size() / 64 + 1), 0, open}, forest);
  }

  const auto work = [&](auto& own_oracle, const auto& go_on) {
    detail::Coverer coverer(own_oracle, order, ledger, monitor, options.stop);
    while (go_on()) {
      std::optional<detail::Ledger::Task> task = ledger.take();
      if (!task) return;
      try {
        coverer.cover(std::move(*task), [&](const detail::Terms& cubes) {
          watch.look(cubes);
          return go_on();
        });
      } catch (...) {
        monitor.stop();
        ledger.finish(true);
        throw;
      }
      ledger.finish(monitor.outcome() != Outcome::complete);
    }
  };
  const dodona::detail::Stopwatch clock;
  work(oracle, [&] { return options.threads == 1 || clock.seconds() < seconds_alone; });
  if (!ledger.tasks.empty() && !monitor.must_stop()) {
    detail::Threads threads(options.threads);
    detail::Crew crew(oracle, threads);
    crew.for_each(crew.size(), [&](auto& own_oracle, std::size_t /*seat*/) {
      work(own_oracle, [] { return true; });
    });
    crew.dismiss();
  }

  Covered built{{.diagram = watch.union_of(ledger.cubes, ledger.cubes.size()),
                 .questions = monitor.questions()}};
  built.outcome = ledger.tasks.empty() ? Outcome::complete : monitor.outcome();
  std::size_t kept = ledger.cubes.size();
  if (built.diagram.node_count() > options.max_nodes) {
    built.outcome = Outcome::node_limit;
    built.diagram = watch.union_of(ledger.cubes, kept = watch.fitting(ledger.cubes));
  }
  built.upper_bound = built.complete() && !options.within
                          ? built.diagram
                          : detail::upper_bound_of(ledger, order, options.within);
  for (std::size_t i = 0; i < kept; ++i)
    built.cubes.push_back(detail::Terms::cube_of(ledger.cubes[i], order));
  for (const detail::Terms::Term term : ledger.nogoods.all())
    built.nogoods.push_back(detail::Terms::cube_of(term, order));
  return built;
}

}  // namespace dodona::dd

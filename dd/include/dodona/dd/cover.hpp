#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <optional>
#include <vector>

#include <dodona/dd/count.hpp>
#include <dodona/dd/cubes.hpp>
#include <dodona/dd/detail/contracts.hpp>
#include <dodona/dd/detail/cover/bounds.hpp>
#include <dodona/dd/detail/cover/coverer.hpp>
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
  /// Millions of cubes take more memory than their diagram. There is one for each question that
  /// gave no nogood.
  bool list_cubes = true;
  /// If not, a build that `budget` ends has all words as its upper bound, and so ends sooner.
  bool bound_past_budget = true;
};

struct Covered : Built {
  /// Every solution is in it. Once the build is complete, it is `diagram`.
  Diagram upper_bound{};
  std::vector<Cube> cubes{};  ///< If they are listed, their union is `diagram`.
  std::vector<Cube> nogoods{};
};

namespace detail {

/// Keeps the union of the cubes up to date, and holds it against the limits now and then.
class CoverWatch {
public:
  CoverWatch(LowerBound& lower, const CoverOptions& options, Monitor& monitor)
      : lower_(lower), options_(options), monitor_(monitor) {}

  /// Whether the options' budget has ended the build. Ask once all threads are done.
  [[nodiscard]] bool past_budget() const { return past_budget_; }

  void look(const Terms& cubes) {
    constexpr double most_between_looks = 4096;
    const auto questions = static_cast<double>(monitor_.work());
    if (questions < next_look_) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || questions < next_look_) return;
    lower_.take_in(cubes);
    if (questions >= next_count_) count_words(questions);
    next_look_ = std::min(next_count_, questions + most_between_looks);
  }

private:
  void count_words(double questions) {
    const Diagram words = lower_.diagram(options_.max_nodes);
    monitor_.remove_nodes(monitor_.nodes());
    monitor_.add_nodes(words.node_count());
    const double granted = options_.budget ? options_.budget(count(words)) : HUGE_VAL;
    if (granted <= questions) {
      past_budget_ = true;
      monitor_.stop();
    }
    const bool counts_nodes = options_.progress || options_.limits_nodes();
    next_count_ = std::max(counts_nodes ? 0 : granted, 1.25 * questions + 1);
  }

  LowerBound& lower_;
  const CoverOptions& options_;
  Monitor& monitor_;
  std::mutex mutex_;
  std::atomic<double> next_look_ = 0;
  double next_count_ = 0;
  bool past_budget_ = false;
};

}  // namespace detail

/// Builds by covering: takes a word that lies in no known cube or nogood, frees as many of its bits
/// as the nogoods allow, and asks about that cube. It visits no more words than that, so its cost
/// follows the cubes and not the solutions. A build that stops early keeps both bounds. It takes
/// up to 10,000 variables.
template <CubeOracle O, Ordering Ord = DefaultOrder>
Covered build_cover(O&& oracle, const Ord& ordering = {}, const CoverOptions& options = {}) {
  const Order order = make_order(ordering, oracle.variable_count());
  detail::require_few_levels(order.size());
  detail::teach(oracle, order);
  detail::Monitor monitor(options);
  detail::LearntCubes learnt(order.size());
  detail::WorkQueue<detail::OpenBranch> queue;
  detail::LowerBound lower(order);
  detail::CoverWatch watch(lower, options, monitor);
  {
    detail::Forest forest(order.size());
    const auto open = options.within ? forest.from_diagram(reorder(*options.within, order))
                                     : detail::Forest::everything;
    queue.add({{std::vector<detail::Terms::Block>(order.size() / 64 + 1), 0, open}, forest});
  }

  detail::work_through(queue, oracle, monitor, options.threads, [&](auto& own_oracle, auto shift) {
    detail::Coverer coverer(own_oracle, order, queue, learnt, monitor);
    while (auto task = shift.next()) {
      coverer.cover(std::move(*task), [&](const detail::Terms& cubes) {
        watch.look(cubes);
        return !shift.over();
      });
    }
  });

  lower.take_in(learnt.cubes);
  Covered built{{.diagram = lower.diagram(options.max_nodes), .questions = monitor.work()}};
  built.outcome = queue.left().empty() ? Outcome::complete : monitor.outcome();
  if (built.complete() && !options.within) {
    built.upper_bound = built.diagram;
  } else if (watch.past_budget() && !options.bound_past_budget) {
    built.upper_bound = Diagram::all(order);
  } else {
    built.upper_bound = detail::upper_bound_of(
        built.diagram, learnt.nogoods, queue.left(), options.within,
        monitor.out_of_memory() ? detail::steps_for_a_small_bound : detail::steps_for_a_bound);
  }
  if (built.diagram.node_count() > options.max_nodes) {
    built.outcome = Outcome::node_limit;
    built.diagram = lower.shrink(learnt.cubes, options.max_nodes);
  }
  for (std::size_t i = 0; options.list_cubes && i < lower.cubes(); ++i)
    built.cubes.push_back(detail::Terms::cube_of(learnt.cubes[i], order));
  for (const detail::Terms::Term term : learnt.nogoods.all())
    built.nogoods.push_back(detail::Terms::cube_of(term, order));
  return built;
}

}  // namespace dodona::dd

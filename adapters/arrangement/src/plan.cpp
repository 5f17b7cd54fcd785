#include <random>
#include <utility>

#include <dodona/arrangement/detail/plan.hpp>
#include <dodona/dd/algebra.hpp>
#include <dodona/dd/cover.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/reorder.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/dd/structural.hpp>

namespace dodona::arrangement::detail::plan {
namespace {

using dodona::detail::Budget;

// 1. Several paths are followed together, which visits every word. If the paths are few, that is
//    only a trial, after which they are taken one by one.

constexpr double few_paths = 5'000;
constexpr std::size_t trial_nodes = 20'000;
constexpr std::size_t trial_nodes_a_junction = 16;  ///< For a long graph with few words.

// 2. One path is walked, until an estimate finds its words to be many. Most walks are over before
//    an estimate would have paid for itself, so there is a glance first and a closer look later.

constexpr double few_words = 20'000;
constexpr std::uint64_t glance_after = 2'000;
constexpr std::size_t glance_prefixes = 2;
constexpr double glance_error = 10;           ///< As a factor.
constexpr std::uint64_t look_after = 40'000;  ///< The least that `few_words` take.
constexpr std::size_t look_prefixes = 8;
constexpr std::uint64_t many_after = 160'000;  ///< By now they are many, whatever it said.

// 3. It is then covered, for as long as that has cost little beside a whole walk, or finds words
//    for fewer operations. Otherwise it is walked to the end.

constexpr std::size_t most_tableau_entries = std::size_t{1} << 22U;  ///< Beyond, it is slow.
constexpr std::uint64_t first_cubes = 16;  ///< Enough to tell what one costs.
constexpr double trial_share = 0.25;       ///< The most that a cover which is given up adds.
// An estimate from few prefixes is often too low, so before the cover is given up it is made again
// from ever more, at a small part of a walk's cost.
constexpr std::size_t look_growth = 4;
constexpr double least_last_prefixes = 128;
constexpr std::size_t most_prefixes = 2'048;
constexpr double words_a_prefix = 500;

/// The size of a whole walk.
struct WalkEstimate {
  double cells = 1;
  double questions = 0;
};

/// Follows that many prefixes down, and multiplies their average numbers of children.
WalkEstimate estimate_walk(const Arrangement& arrangement, const dd::Order& order,
                           lp::Oracle& oracle, std::size_t followed) {
  constexpr double countless_cells = 1e12;  // No walk would end.
  std::mt19937_64 random(1);
  std::vector<lp::Region> prefixes{arrangement.root()};
  WalkEstimate walk;
  for (dd::Level level; level < order.size() && !prefixes.empty() && walk.cells < countless_cells;
       ++level) {
    std::vector<lp::Region> children;
    for (std::size_t i = 0; i < 2 * prefixes.size(); ++i) {
      lp::Region child = prefixes[i / 2];
      arrangement.assign(child, {level, order[level], i % 2 == 1});
      if (oracle.settle(child)) children.push_back(std::move(child));
    }
    walk.questions += 2 * walk.cells;
    walk.cells *= static_cast<double>(children.size()) / static_cast<double>(prefixes.size());
    for (; children.size() > followed; children.pop_back())
      std::swap(children[random() % children.size()], children.back());
    prefixes = std::move(children);
  }
  return walk;
}

/// Has the engine follow the diagram, and build it again without merging.
void undo_merges(Cells& cells, dd::BuildOptions options) {
  options.final_pass = dd::Reduction::none;
  const dd::detail::Projection follower{cells.diagram,
                                        std::vector<bool>(cells.diagram.variable_count())};
  const dd::Built built =
      dd::build_layered(follower, follower, dd::NeverMerge{}, cells.diagram.order(), options);
  if (built.complete()) cells.diagram = built.diagram;
  cells.outcome = built.outcome;
}

class Planner {
public:
  Planner(const Arrangement& arrangement, const dd::Order& order, const Options& options)
      : arrangement_(arrangement), order_(order), options_(options), feasibility_(fresh_oracle()) {}

  Cells run() {
    const bool walks = options_.builder == Builder::walk || order_.size() > dd::most_cube_variables;
    dd::Built built = walks                                ? walk(options_.build)
                      : options_.builder == Builder::cover ? cover({options_.build})
                                                           : walk_or_cover();
    statistics_.questions += built.questions;
    statistics_.feasibility += feasibility_.oracle.work();
    statistics_.merges = built.policy_merges;
    statistics_.final_pass_merges = built.final_pass_merges;
    if (!built.complete() && !at_most_) at_most_ = dd::count_at_most(built);
    return {std::move(built.diagram), built.outcome, std::move(statistics_),
            built.complete() ? std::nullopt : at_most_};
  }

private:
  [[nodiscard]] Feasibility fresh_oracle() const {
    return oracle_charged_to(options_.build.account);
  }
  [[nodiscard]] Feasibility oracle_charged_to(Budget* account) const {
    return {lp::Oracle(arrangement_.table(), options_.backend, options_.build.stop, account)};
  }

  dd::Built walk(const dd::BuildOptions& options) {
    return dd::build_structural(arrangement_, feasibility_, order_, options);
  }

  dd::Built cover(dd::CoverOptions options) {
    options.list_cubes = false;
    ConvexCubes oracle(arrangement_, options_.backend, options_.build.stop, options.account);
    dd::Covered covered = dd::build_cover(oracle, order_, options);
    statistics_.feasibility += oracle.oracle.work();
    statistics_.cubes = covered.questions - covered.nogoods.size();
    statistics_.nogoods = covered.nogoods.size();
    at_most_ = dd::count(covered.upper_bound);
    return std::move(static_cast<dd::Built&>(covered));
  }

  [[nodiscard]] bool gave_way(const dd::Built& built) {
    const bool by_choice =
        built.outcome == dd::Outcome::stopped && !options_.build.stop.stop_requested();
    statistics_.questions += by_choice ? built.questions : 0;
    return by_choice;
  }

  /// Steps 2 and 3.
  dd::Built walk_or_cover() {
    if (order_.size() * arrangement_.table().dimension() > most_tableau_entries)
      return walk(options_.build);

    lp::Oracle sampler = fresh_oracle().oracle;
    WalkEstimate estimate;
    std::uint64_t next_look = glance_after;
    Budget while_few({.stop = options_.build.stop}, options_.build.account);
    dd::BuildOptions first = options_.build.charged_to(while_few);
    first.progress = [&](const dd::Progress& progress) {
      if (options_.build.progress) options_.build.progress(progress);
      if (progress.questions < next_look) return;
      while_few.attempt([&] {
        const std::uint64_t look =
            std::exchange(next_look, next_look == glance_after ? look_after : many_after);
        if (look == glance_after &&
            estimate_walk(arrangement_, order_, sampler, glance_prefixes).cells * glance_error <
                few_words)
          return;
        estimate = look == many_after ? WalkEstimate{few_words, many_after}
                                      : estimate_walk(arrangement_, order_, sampler, look_prefixes);
        if (estimate.cells >= few_words) while_few.stop();
      });
    };
    Feasibility counted = oracle_charged_to(&while_few);
    dd::Built tried = dd::build_structural(arrangement_, counted, order_, first);
    statistics_.feasibility += counted.oracle.work();
    if (!gave_way(tried)) {
      statistics_.feasibility += sampler.work();
      return tried;
    }

    // The first words say little about the questions that a word takes, so those are estimated.
    const double walked_question =
        static_cast<double>(while_few.operations() + 1) / static_cast<double>(tried.questions + 1);
    Budget covering({.stop = options_.build.stop}, options_.build.account);
    std::size_t prefixes = look_prefixes;
    dd::CoverOptions while_it_pays{options_.build.charged_to(covering)};
    while_it_pays.bound_past_budget = false;
    while_it_pays.budget = [&](const dd::Count& words) {
      const double question =
          static_cast<double>(covering.operations() + 1) / static_cast<double>(covering.work() + 1);
      const auto worth = [&] {
        const double share = words.convert_to<double>() / std::max(estimate.cells, 1.0);
        return std::max(trial_share, share) * estimate.questions * walked_question / question;
      };
      while (worth() <= static_cast<double>(covering.work() + 1) && prefixes < most_prefixes &&
             static_cast<double>(prefixes) <
                 std::max(estimate.cells / words_a_prefix, least_last_prefixes)) {
        prefixes *= look_growth;
        covering.attempt(
            [&] { estimate = estimate_walk(arrangement_, order_, sampler, prefixes); });
      }
      // The cost of a question changes, so a grant is soon looked at again.
      return std::min(worth(), 2 * static_cast<double>(covering.work() + first_cubes));
    };
    dd::Built covered = cover(while_it_pays);
    statistics_.feasibility += sampler.work();
    if (!gave_way(covered)) return covered;
    at_most_.reset();
    dd::Built walked = walk(options_.build);
    if (walked.outcome == dd::Outcome::stopped) walked.diagram = walked.diagram | covered.diagram;
    return walked;
  }

  const Arrangement& arrangement_;
  const dd::Order& order_;
  const Options& options_;
  Feasibility feasibility_;
  Statistics statistics_;
  std::optional<dd::Count> at_most_;
};

}  // namespace

Cells cells(const Arrangement& arrangement, const dd::Order& order, const Options& options) {
  return Planner(arrangement, order, options).run();
}

Cells cells(const Paths& paths, const dd::Order& order, const Options& options) {
  const bool structural = options.equivalence == Equivalence::structural;
  const bool pairwise = !structural && options.equivalence != Equivalence::none;
  if (paths.count <= 1 || pairwise || (structural && options.builder == Builder::cover))
    return paths.one_by_one(options);

  Options trial = options;
  if (structural && options.builder == Builder::automatic && paths.count <= few_paths) {
    trial.build.max_nodes =
        std::min(options.build.max_nodes, trial_nodes + trial_nodes_a_junction * paths.junctions);
  }
  Cells found = paths.together(trial);
  if (found.outcome == dd::Outcome::node_limit && trial.build.max_nodes < options.build.max_nodes)
    return paths.one_by_one(options);

  found.diagram = dd::reorder(found.diagram, order, options.build.stop);
  if (found.diagram.order() != order) found.outcome = dd::Outcome::stopped;
  if (!structural && found.outcome == dd::Outcome::complete) undo_merges(found, options.build);
  return found;
}

}  // namespace dodona::arrangement::detail::plan

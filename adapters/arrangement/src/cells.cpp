#include <random>
#include <utility>

#include <dodona/arrangement/cells.hpp>
#include <dodona/arrangement/detail/plan.hpp>
#include <dodona/arrangement/farkas.hpp>
#include <dodona/dd/algebra.hpp>
#include <dodona/dd/audited.hpp>
#include <dodona/dd/cover.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>
#include <dodona/dd/structural.hpp>

namespace dodona::arrangement {
namespace {

namespace plan = detail::plan;
using dodona::detail::Budget;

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

/// Puts together the policies that the options name.
class CellBuilder {
public:
  CellBuilder(const Arrangement& arrangement, const dd::Order& order, const Options& options)
      : arrangement_(arrangement), order_(order), options_(options), feasibility_(fresh_oracle()) {}

  Cells run() {
    dd::Built built = build();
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

  [[nodiscard]] auto lockstep() const {
    return dd::Measured(dd::Lockstep(arrangement_, fresh_oracle(), options_.build.stop));
  }

  [[nodiscard]] auto farkas() const {
    FarkasOptions chosen{options_.filters, options_.backend, options_.milp};
    chosen.milp.stop = options_.build.stop;
    return dd::Measured(Farkas(arrangement_, std::move(chosen)));
  }

  template <class Policy>
  dd::Built measured(Policy policy) {
    dd::Built built = dd::build_layered(arrangement_, feasibility_, policy, order_, options_.build);
    statistics_.equivalence = policy.levels();
    return built;
  }

  dd::Built audited_farkas() {
    dd::Audited policy(farkas(), lockstep());
    dd::Built built = dd::build_layered(arrangement_, feasibility_, policy, order_, options_.build);
    statistics_.equivalence = policy.policy().levels();
    statistics_.audit = policy.auditor().levels();
    statistics_.overturned = policy.overturned();
    return built;
  }

  /// No policy makes fewer nodes than the walk, which knows long before one that compares pairs.
  std::optional<dd::Built> walk_past_node_limit() {
    const bool pairwise = options_.equivalence == Equivalence::farkas ||
                          options_.equivalence == Equivalence::lockstep;
    if (!pairwise || !options_.build.limits_nodes()) return std::nullopt;
    Feasibility uncounted = fresh_oracle();
    dd::BuildOptions alone = options_.build;
    alone.threads = 1;
    dd::Built walked = dd::build_structural(arrangement_, uncounted, order_, alone);
    return walked.complete() ? std::nullopt : std::optional(std::move(walked));
  }

  dd::Built build() {
    if (auto walked = walk_past_node_limit()) return std::move(*walked);
    switch (options_.equivalence) {
      case Equivalence::farkas:
        return options_.audit ? audited_farkas() : measured(farkas());
      case Equivalence::lockstep:
        return measured(lockstep());
      case Equivalence::none: {
        dd::BuildOptions unreduced = options_.build;
        unreduced.final_pass = dd::Reduction::none;
        return dd::build_layered(arrangement_, feasibility_, dd::NeverMerge{}, order_, unreduced);
      }
      case Equivalence::structural:
        break;
    }
    if (options_.builder == Builder::walk || order_.size() > dd::most_cube_variables)
      return walk(options_.build);
    return options_.builder == Builder::cover ? cover({options_.build}) : walk_or_cover();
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

  /// Steps 2 and 3 of the plan.
  dd::Built walk_or_cover() {
    if (order_.size() * arrangement_.table().dimension() > plan::most_tableau_entries)
      return walk(options_.build);

    lp::Oracle sampler = fresh_oracle().oracle;
    WalkEstimate estimate;
    std::uint64_t next_look = plan::glance_after;
    Budget while_few({.stop = options_.build.stop}, options_.build.account);
    dd::BuildOptions first = options_.build.charged_to(while_few);
    first.progress = [&](const dd::Progress& progress) {
      if (options_.build.progress) options_.build.progress(progress);
      if (progress.questions < next_look) return;
      while_few.attempt([&] {
        const std::uint64_t look = std::exchange(
            next_look, next_look == plan::glance_after ? plan::look_after : plan::many_after);
        if (look == plan::glance_after &&
            estimate_walk(arrangement_, order_, sampler, plan::glance_prefixes).cells *
                    plan::glance_error <
                plan::few_words)
          return;
        estimate = look == plan::many_after
                       ? WalkEstimate{plan::few_words, plan::many_after}
                       : estimate_walk(arrangement_, order_, sampler, plan::look_prefixes);
        if (estimate.cells >= plan::few_words) while_few.stop();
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
    std::size_t prefixes = plan::look_prefixes;
    dd::CoverOptions while_it_pays{options_.build.charged_to(covering)};
    while_it_pays.bound_past_budget = false;
    while_it_pays.budget = [&](const dd::Count& words) {
      const double question =
          static_cast<double>(covering.operations() + 1) / static_cast<double>(covering.work() + 1);
      const auto worth = [&] {
        const double share = words.convert_to<double>() / std::max(estimate.cells, 1.0);
        return std::max(plan::trial_share, share) * estimate.questions * walked_question / question;
      };
      while (worth() <= static_cast<double>(covering.work() + 1) &&
             prefixes < plan::most_prefixes &&
             static_cast<double>(prefixes) <
                 std::max(estimate.cells / plan::words_a_prefix, plan::least_last_prefixes)) {
        prefixes *= plan::look_growth;
        covering.attempt(
            [&] { estimate = estimate_walk(arrangement_, order_, sampler, prefixes); });
      }
      // The cost of a question changes, so a grant is soon looked at again.
      return std::min(worth(), 2 * static_cast<double>(covering.work() + plan::first_cubes));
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

Statistics& Statistics::operator+=(const Statistics& other) {
  questions += other.questions;
  feasibility += other.feasibility;
  dd::accumulate(equivalence, other.equivalence);
  dd::accumulate(audit, other.audit);
  merges += other.merges;
  final_pass_merges += other.final_pass_merges;
  overturned += other.overturned;
  cubes += other.cubes;
  nogoods += other.nogoods;
  return *this;
}

std::uint64_t Statistics::lp_solves() const {
  return feasibility.lp_solves() + total(equivalence).work.lps + total(audit).work.lps;
}

dd::LevelCost<Effort> total(const std::vector<dd::LevelCost<Effort>>& levels) {
  dd::LevelCost<Effort> sum;
  for (const auto& level : levels) sum += level;
  return sum;
}

Cells cells(const Arrangement& arrangement, const dd::Order& order, const Options& options) {
  return CellBuilder(arrangement, order, options).run();
}

dd::Diagram cells(const Arrangement& arrangement) {
  return cells(arrangement, dd::DefaultOrder{}(arrangement.variable_count())).diagram;
}

}  // namespace dodona::arrangement

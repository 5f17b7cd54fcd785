#include <utility>

#include <dodona/arrangement/cells.hpp>
#include <dodona/arrangement/detail/plan.hpp>
#include <dodona/arrangement/farkas.hpp>
#include <dodona/dd/audited.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>
#include <dodona/dd/structural.hpp>

namespace dodona::arrangement {
namespace {

/// A layered build, with the policies that the options name.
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
    const auto at_most = built.complete() ? std::nullopt : std::optional(dd::count_at_most(built));
    return {std::move(built.diagram), built.outcome, std::move(statistics_), at_most};
  }

private:
  [[nodiscard]] Feasibility fresh_oracle() const {
    return {lp::Oracle(arrangement_.table(), options_.backend, options_.build.stop,
                       options_.build.account)};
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
      default:
        break;
    }
    dd::BuildOptions unreduced = options_.build;
    unreduced.final_pass = dd::Reduction::none;
    return dd::build_layered(arrangement_, feasibility_, dd::NeverMerge{}, order_, unreduced);
  }

  const Arrangement& arrangement_;
  const dd::Order& order_;
  const Options& options_;
  Feasibility feasibility_;
  Statistics statistics_;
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
  if (options.equivalence == Equivalence::structural)
    return detail::plan::cells(arrangement, order, options);
  return CellBuilder(arrangement, order, options).run();
}

dd::Diagram cells(const Arrangement& arrangement) {
  return cells(arrangement, dd::DefaultOrder{}(arrangement.variable_count())).diagram;
}

}  // namespace dodona::arrangement

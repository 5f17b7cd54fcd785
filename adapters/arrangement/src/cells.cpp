#include <utility>

#include <dodona/arrangement/cells.hpp>
#include <dodona/arrangement/farkas.hpp>
#include <dodona/dd/audited.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>
#include <dodona/dd/structural.hpp>

namespace dodona::arrangement {
namespace {

/// Puts together the policies that the options name.
class CellBuilder {
public:
  CellBuilder(const Arrangement& arrangement, const dd::Order& order, const Options& options)
      : arrangement_(arrangement), order_(order), options_(options), feasibility_(fresh_oracle()) {}

  Cells run() {
    dd::Built built = build();
    statistics_.questions = built.questions;
    statistics_.feasibility = feasibility_.oracle.work();
    statistics_.merges = built.policy_merges;
    statistics_.final_pass_merges = built.final_pass_merges;
    return {std::move(built.diagram), built.outcome, std::move(statistics_)};
  }

private:
  [[nodiscard]] Feasibility fresh_oracle() const {
    return {lp::Oracle(arrangement_.table(), options_.backend)};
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

  dd::Built build() {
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
    return dd::build_structural(arrangement_, feasibility_, order_, options_.build);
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

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <dodona/dd/cube.hpp>
#include <dodona/dd/policies.hpp>
#include <dodona/lp/cubes.hpp>
#include <dodona/lp/frame.hpp>
#include <dodona/lp/oracle.hpp>
#include <dodona/lp/tolerances.hpp>

/// The cells that some half-spaces, or Boolean combinations of them, cut a polytope into.
namespace dodona::arrangement {

/// The node-state policy. Variable i says whether predicate i holds, and a node's state is the part
/// of the domain that agrees with its prefix.
class Arrangement {
public:
  using State = lp::Region;

  /// Each half-space is closed, and its negation lies `epsilon` half-ranges beyond it.
  Arrangement(const lp::Polytope& domain, const std::vector<lp::HalfSpace>& half_spaces,
              double epsilon = lp::tolerance::default_epsilon);
  /// On the unit box, from conditions that already exist.
  Arrangement(std::shared_ptr<const lp::Conditions> table, std::vector<lp::Condition> domain,
              std::vector<lp::Condition> predicates);

  [[nodiscard]] std::size_t variable_count() const { return predicates_.size(); }
  [[nodiscard]] State root() const;
  void assign(State& region, dd::Decision decision) const {
    region.add(*table_, side(decision.variable, decision.value));
  }

  [[nodiscard]] const lp::Conditions& table() const { return *table_; }
  [[nodiscard]] const std::vector<lp::Condition>& domain() const { return domain_; }
  [[nodiscard]] const std::vector<lp::Condition>& predicates() const { return predicates_; }
  [[nodiscard]] lp::Condition side(dd::Variable variable, bool value) const {
    return value ? predicates_[variable] : !predicates_[variable];
  }

  /// A point well inside the cell of `word`, in the domain's units; nothing if there is no such
  /// cell.
  [[nodiscard]] std::optional<Eigen::VectorXd> point_in(const dd::Word& word) const;

private:
  std::shared_ptr<const lp::Conditions> table_;
  std::vector<lp::Condition> domain_;
  std::vector<lp::Condition> predicates_;
  lp::Frame frame_;
};

/// What an equivalence policy has spent. Times are in seconds.
struct Effort {
  std::uint64_t filtered = 0;  ///< Pairs that a filter settled.
  std::uint64_t lps = 0;
  std::uint64_t milps = 0;
  std::uint64_t branch_nodes = 0;
  std::uint64_t inconclusive = 0;  ///< MILPs that timed out or that the LPs did not confirm.
  double filter_seconds = 0;
  double milp_seconds = 0;

  Effort& operator+=(const Effort& other);
  Effort& operator-=(const Effort& other);
};

/// The feasibility policy: checked LPs.
struct Feasibility {
  lp::Oracle oracle;

  bool feasible(lp::Region& region, dd::Decision /*decision*/) { return oracle.settle(region); }
  bool accepts(lp::Region& region) { return oracle.settle(region); }
  /// Whether the witness lies on one side of every remaining predicate, and not in its gap.
  static bool shows_word(const Arrangement& arrangement, const lp::Region& region,
                         dd::Remaining remaining);

  [[nodiscard]] Effort work() const { return {.lps = oracle.work().lp_solves()}; }
  [[nodiscard]] Feasibility fork() const { return {oracle.fork()}; }
  void join(const Feasibility& forked) { oracle.join(forked.oracle); }
};

/// The oracle for dd::build_cover: one checked LP for a whole cube of words.
class ConvexCubes {
public:
  /// `arrangement` must outlive it.
  explicit ConvexCubes(const Arrangement& arrangement, lp::Backend backend = lp::Backend::automatic,
                       std::stop_token stop = {}, dodona::detail::Budget* account = nullptr)
      : oracle(arrangement.table(), arrangement.domain(), arrangement.predicates(), backend, stop,
               account),
        arrangement_(&arrangement),
        backend_(backend),
        stop_(std::move(stop)),
        account_(account) {}

  [[nodiscard]] std::size_t variable_count() const { return arrangement_->variable_count(); }
  std::optional<dd::Cube> refute(dd::Cube& cube, const dd::Word& word) {
    std::string pattern = cube.str();
    std::optional<std::string> nogood = oracle.refute(pattern, word.str());
    cube = dd::Cube(std::move(pattern));
    return nogood ? std::optional(dd::Cube(std::move(*nogood))) : std::nullopt;
  }

  [[nodiscard]] ConvexCubes fork() const {
    return ConvexCubes(*arrangement_, backend_, stop_, account_);
  }
  void join(const ConvexCubes& forked) { oracle.join(forked.oracle); }

  lp::CubeOracle oracle;

private:
  const Arrangement* arrangement_;
  lp::Backend backend_;
  std::stop_token stop_;
  dodona::detail::Budget* account_;
};

/// A point well inside one convex piece of `conditions`; nothing if they are infeasible.
std::optional<lp::Point> interior_point(lp::Oracle& oracle,
                                        std::span<const lp::Condition> conditions);

}  // namespace dodona::arrangement

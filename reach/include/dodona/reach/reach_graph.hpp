#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include <dodona/lp/conjunction.hpp>
#include <dodona/lp/oracle.hpp>
#include <dodona/reach/basis.hpp>

namespace dodona::reach {

using JunctionId = Index<struct JunctionTag>;

/// A proposition at a step, which the specification reads and some execution makes true.
struct Reading {
  std::size_t proposition = 0;
  Step step;

  friend bool operator==(const Reading&, const Reading&) = default;
};

/// A way forward, open to the executions whose basis variables meet `condition`.
struct Arc {
  JunctionId target;
  lp::Condition condition{};
  std::optional<Jump> jump{};
  std::optional<Step> blocked_after{};
  std::vector<Jump> further_jumps{};  ///< Those that follow `jump` in no time.
  std::optional<ModeId> start{};      ///< For a model that has several.
  /// A hull shows that nothing can hold after this step, so the rest of the path is left open.
  std::optional<Step> unlisted_after{};
  /// A jump of its chain could have been passed by, and is open only at the instant of entry.
  bool fleeting = false;

  /// Whether taking it adds nothing to a path.
  [[nodiscard]] bool uneventful() const {
    return !jump && !blocked_after && !start && !unlisted_after;
  }
};

struct Junction {
  std::size_t variables_read = 0;  ///< On the way here.
  /// If set, it reads the next variable: its first arc as false, its second as true.
  bool reads = false;
  std::size_t first_live = 0;  ///< No later condition uses an earlier column.
  std::vector<Arc> arcs{};
};

/// What is known of the executions whose paths are left open.
struct Unlisted {
  Step after;                     ///< The first step after which there are any.
  std::vector<lp::Interval> box;  ///< Around all their states.
  std::vector<double> distances;  ///< For each proposition, how far at least its event is.
};

struct Snapshot;

/// The reach tree, with constraints propagated back to the basis variables. Paths that reach the
/// same state function share what follows, which makes it a graph. An execution is a point of the
/// unit box with a walk from the first junction to the last whose conditions the point meets. Every
/// such walk reads every variable once, in order; after blocking, no event occurs.
struct ReachGraph {
  std::shared_ptr<const lp::Conditions> conditions;
  Basis basis;
  /// No condition reads a later input, so the input set's cuts are imposed on this many steps only.
  std::size_t inputs_cut = 0;
  std::vector<Reading> variables;
  std::vector<Junction> junctions;  ///< Every arc leads to a later one.

  Step horizon;            ///< The last step explored: the model's, unless a limit came first.
  Step last_reached;       ///< The last step at which some execution has a state.
  bool too_large = false;  ///< The limit was the graph's own size.
  std::uint64_t borderline = 0;  ///< Constraints that the arithmetic could not settle.
  std::string doubt{};           ///< The step and the cause of the first of those.
  std::optional<Unlisted> unlisted{};
  std::vector<std::string> warnings{};  ///< If UnfoldOptions::diagnose is set.
  /// For each proposition, the rising steps at which its value rests on such a constraint.
  std::vector<std::vector<StepRange>> doubtful{};
  bool has_gaps = false;  ///< Whether some constraint is left to the LPs, with its negation.
  /// Where the value that the specification watches for can occur. For `G !p` these are the
  /// variables, and for `G p` the steps at which p can fail.
  std::vector<Reading> events{};
  /// Under UnfoldOptions::keep_sets, unless they were too many: shows each set again, until
  /// `observe` returns false. `table` is a copy of `conditions`, and may grow.
  std::function<void(lp::Conditions& table, const std::function<bool(const Snapshot&)>& observe)>
      revisit{};

  [[nodiscard]] JunctionId end() const { return JunctionId{junctions.size() - 1}; }
  /// Whether there is only one path.
  [[nodiscard]] bool straight() const;
};

/// The two questions that unfolding asks. A solver answers them, or a certificate does.
class Judge {
public:
  Judge() = default;
  virtual ~Judge() = default;
  Judge(const Judge&) = delete;
  Judge& operator=(const Judge&) = delete;

  /// The table that unfolding fills, and that the questions refer to.
  [[nodiscard]] const std::shared_ptr<lp::Conditions>& table() const { return table_; }

  /// False only if no point meets all of `conditions`.
  virtual bool possible(std::span<const lp::Condition> conditions) = 0;
  /// As lp::multipliers_for. It is asked only about initial and input sets that are not boxes.
  virtual std::vector<double> multipliers(const lp::Conditions& set,
                                          std::span<const lp::Condition> cuts,
                                          const lp::Form& form) = 0;

private:
  std::shared_ptr<lp::Conditions> table_ = std::make_shared<lp::Conditions>();
};

class SolverJudge : public Judge {
public:
  explicit SolverJudge(lp::Backend backend = lp::Backend::automatic) : oracle_(*table(), backend) {}
  /// Its LPs count against `budget`, and throw Stopped at its end.
  explicit SolverJudge(dodona::detail::Budget& budget)
      : oracle_(*table(), lp::Backend::automatic, budget.token(), &budget) {}

  bool possible(std::span<const lp::Condition> conditions) override;
  std::vector<double> multipliers(const lp::Conditions& set, std::span<const lp::Condition> cuts,
                                  const lp::Form& form) override;
  lp::Oracle& oracle() { return oracle_; }

private:
  lp::Oracle oracle_;
};

/// One reachable set, shown to an observer while the graph is made.
struct Snapshot {
  Step step;
  ModeId mode;
  /// Where its executions are before they read this step's variables.
  JunctionId junction;
  /// The basis variables that lead here: the union of these, within the initial and input sets.
  std::span<const lp::Conjunction> sets;
  /// A quantity at this step, over the basis variables.
  std::function<lp::Form(const Expression&)> form;
  /// The range of that form, which can cost much less.
  std::function<lp::Range(const Expression&)> range{};
  /// The cuts of the initial set, and of the input set at the steps that conditions read so far.
  std::span<const lp::Condition> domain{};
  const Basis* basis = nullptr;
  /// The propositions that the specification reads at this step, and whose event can occur here.
  std::span<const std::size_t> possible{};
  /// `domain` with the cuts of all inputs up to this step, which it adds to the table if need be.
  std::function<std::span<const lp::Condition>()> all_cuts{};
};

/// Two ways to derive the rows, with no exponential and no propagation in common.
enum class Derivation { builder, second_opinion };

struct UnfoldOptions {
  std::stop_token stop{};
  std::optional<Step> horizon{};  ///< Ends early, as an earlier run did.
  std::function<void(const Snapshot&)> observe{};
  std::function<void(Step)> progress{};
  std::function<void(Reading)> on_variable{};
  Derivation derivation = Derivation::builder;
  /// Leaves paths open where a hull shows them safe, and solves the initial set's equalities.
  bool shortcuts = false;
  /// Looks for executions that the sampling loses or misleads.
  bool diagnose = false;
  /// Closes the gap between each constraint and its negation, to what rounding leaves of it.
  bool gapless = false;
  bool keep_sets = false;
  /// Called after each step, with a way to get the graph up to there.
  std::function<void(Step, const std::function<ReachGraph()>& so_far)> peek{};
};

/// Builds the graph exactly: a hull only ever proves absence. Throws InputError if the model is not
/// valid or its dynamics overflow. The judge must be fresh.
ReachGraph unfold(const Model& model, Judge& judge, const UnfoldOptions& options = {});

}  // namespace dodona::reach

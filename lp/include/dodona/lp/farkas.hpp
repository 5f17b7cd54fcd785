#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <stop_token>
#include <vector>

#include <dodona/lp/oracle.hpp>
#include <dodona/lp/polytope.hpp>
#include <dodona/lp/tolerances.hpp>

namespace dodona::lp {

struct MilpOptions {
  double seconds = 10;  ///< Of wall-clock time for one MILP.
  std::stop_token stop;
  /// If set, names a file for each MILP: MPS if it ends in .mps, and the LP format otherwise.
  std::function<std::filesystem::path()> export_path;
  int most_pivots = 1'000'000;  ///< For one LP. A root that needs more has no answer.
};

/// The answer to the paper's Problem II, in one direction.
struct Distinction {
  enum class Outcome {
    found,   ///< `sides` is feasible in the first polytope and not in the second, confirmed by LP.
    none,    ///< Cbc found no such assignment. That is not a proof.
    unknown  ///< A time-out, numerical trouble, or an assignment that the LPs refused.
  };

  Outcome outcome = Outcome::unknown;
  /// For each remaining half-space, whether it (true) or its negation is taken. Every
  /// distinguishing subset extends to a full assignment, so this is a largest one.
  std::vector<bool> sides;
  std::uint64_t nodes = 0;  ///< Of branch and bound.
  double milp_seconds = 0;
};

/// Looks, with a Farkas MILP on Cbc, for sides of the `remaining` literals that some point of
/// `first` takes and no point of `second`. All three are literals of the oracle's table.
Distinction distinguish(Oracle& oracle, std::span<const Condition> first,
                        std::span<const Condition> second, std::span<const Condition> remaining,
                        const MilpOptions& options = {});

/// The same in the user's units. A half-space's negation lies `epsilon` half-ranges beyond it,
/// measured over the box around both polytopes.
Distinction distinguish(const Polytope& first, const Polytope& second,
                        const std::vector<HalfSpace>& remaining,
                        double epsilon = tolerance::default_epsilon,
                        const MilpOptions& options = {});

}  // namespace dodona::lp

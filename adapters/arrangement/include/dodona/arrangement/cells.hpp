#pragma once

#include <vector>

#include <dodona/arrangement/arrangement.hpp>
#include <dodona/dd/build_options.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/measured.hpp>
#include <dodona/lp/farkas.hpp>

namespace dodona::arrangement {

enum class Equivalence {
  structural,  ///< Depth-first, merging by children.
  farkas,      ///< Layered, with the MILP.
  lockstep,    ///< Layered, with LPs alone.
  none         ///< Layered and unreduced.
};

/// For Equivalence::structural. The diagram is the same.
enum class Builder {
  automatic,  ///< Whichever an estimate of the words, and then a trial, favours.
  walk,       ///< Visits every word.
  cover       ///< Decides whole cubes. Past 10,000 variables it walks.
};

struct Options {
  Equivalence equivalence = Equivalence::structural;
  lp::Backend backend = lp::Backend::automatic;
  bool filters = true;  ///< For farkas.
  bool audit = true;    ///< For farkas: lockstep confirms each merge.
  lp::MilpOptions milp{};
  dd::BuildOptions build{};
  Builder builder = Builder::automatic;
};

struct Statistics {
  std::uint64_t questions = 0;  ///< Of feasibility.
  lp::Work feasibility{};       ///< Who answered them.
  std::vector<dd::LevelCost<Effort>> equivalence{};
  std::vector<dd::LevelCost<Effort>> audit{};
  std::uint64_t merges = 0;  ///< By the equivalence policy, after any audit.
  std::uint64_t final_pass_merges = 0;
  std::uint64_t overturned = 0;
  std::uint64_t cubes = 0;  ///< Of a cover.
  std::uint64_t nogoods = 0;

  Statistics& operator+=(const Statistics& other);
  /// Over feasibility, equivalence and the audit.
  [[nodiscard]] std::uint64_t lp_solves() const;
};

/// The sum over all levels.
dd::LevelCost<Effort> total(const std::vector<dd::LevelCost<Effort>>& levels);

struct Cells {
  dd::Diagram diagram;
  dd::Outcome outcome = dd::Outcome::complete;
  Statistics statistics{};
  /// Short of a complete outcome: the true number of cells is at most this.
  std::optional<dd::Count> count_at_most{};
};

/// One word for each cell, saying which predicates hold in it.
Cells cells(const Arrangement& arrangement, const dd::Order& order, const Options& options = {});
dd::Diagram cells(const Arrangement& arrangement);

}  // namespace dodona::arrangement

#pragma once

#include "../graph/branches.hpp"
#include "../words/build.hpp"

/// The verdict without the words. All words that would violate are a small diagram, even where the
/// real ones are billions. Its cubes are put to the oracle one by one, by their fixed bits alone.
namespace dodona::star::detail {

struct Decision {
  Verdict verdict = Verdict::unknown;
  std::optional<dd::Word> word{};  ///< A real one that violates.
  lp::Work work{};
};

/// Whether listing the words of a result from over_steps may take far longer than deciding it.
bool is_worth_deciding(const Characterization& steps);

/// By a solver, within a fixed amount of work. The gaps are as in the result's graph.
Decision decide_steps(const Characterization& steps, const std::stop_token& stop);

/// Whether `judge`, whose table is that of the graph, rules out every word that would violate.
bool rules_out_violations(const Characterization& steps, reach::Judge& judge);

}  // namespace dodona::star::detail

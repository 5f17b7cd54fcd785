// The checker. It calls no solver, and trusts only this file, coverage.hpp and branches.cpp,
// lp/src/lemma.cpp, the simulator, and the propagation of constraints in reach::unfold.

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/star/certificates.hpp>

#include "../build/violations.hpp"
#include "coverage.hpp"

namespace dodona::star {
namespace {

using Members = std::vector<lp::Condition>;

/// Sets of conditions, in a trie that finds one within a given set quickly.
class Refuted {
public:
  void add(Members members) {
    std::sort(members.begin(), members.end());
    members.erase(std::unique(members.begin(), members.end()), members.end());
    std::size_t at = 0;
    for (const lp::Condition member : members) {
      at = nodes_[at].next.try_emplace(member, nodes_.size()).first->second;
      if (at == nodes_.size()) nodes_.emplace_back();
    }
    nodes_[at].ends = true;
  }

  [[nodiscard]] bool within(std::span<const lp::Condition> sorted, std::size_t at = 0) const {
    const Node& node = nodes_[at];
    return node.ends || std::ranges::any_of(node.next, [&](const auto& edge) {
             const auto found = std::lower_bound(sorted.begin(), sorted.end(), edge.first);
             return found != sorted.end() && *found == edge.first &&
                    within({found + 1, sorted.end()}, edge.second);
           });
  }

private:
  struct Node {
    std::map<lp::Condition, std::size_t> next;
    bool ends = false;
  };
  std::vector<Node> nodes_ = std::vector<Node>(1);
};

/// Calls a conjunction impossible only if it contains a lemma that has been checked.
class LemmaJudge final : public reach::Judge {
public:
  LemmaJudge(const Certificates& certificates, Verification& outcome)
      : certificates_(certificates), outcome_(outcome) {
    refuted_.add({lp::never});
  }

  bool possible(std::span<const lp::Condition> conditions) override {
    check_lemmas_now_meaningful();
    return !refuted_.within(conditions);
  }

  /// lp::upper_bound is sound whatever these are.
  std::vector<double> multipliers(const lp::Conditions& /*set*/,
                                  std::span<const lp::Condition> /*cuts*/,
                                  const lp::Form& /*form*/) override {
    const auto& bounds = certificates_.bounds;
    return bounds_used_ < bounds.size() ? bounds[bounds_used_++] : std::vector<double>{};
  }

  /// Lemmas come in the order in which they were learnt, as the table grew.
  void check_lemmas_now_meaningful() {
    const auto exists = [&](lp::Condition member) { return member.code() < table()->code_limit(); };
    for (; checked_ < certificates_.lemmas.size(); ++checked_) {
      const lp::Lemma& lemma = certificates_.lemmas[checked_];
      if (!std::ranges::all_of(lemma.members, exists)) return;
      if (proved(lemma)) {
        refuted_.add(lemma.members);
      } else {
        outcome_.faults.push_back(fmt::format("lemma {} does not hold: its {} proves nothing",
                                              checked_ + 1, lemma.split ? "case split" : "ray"));
      }
    }
  }

  [[nodiscard]] bool all_checked() const { return checked_ == certificates_.lemmas.size(); }

private:
  bool proved(const lp::Lemma& lemma) {
    if (!lemma.split) return lp::refutes(*table(), lemma.members, lemma.ray, scratch_);
    if (std::ranges::count(lemma.members, *lemma.split) == 0 ||
        table()->kind(*lemma.split) != lp::Conditions::Kind::any)
      return false;
    return std::ranges::all_of(table()->parts(*lemma.split), [&](lp::Condition part) {
      Members with_case = lemma.members;
      table()->flatten(part, with_case);
      std::sort(with_case.begin(), with_case.end());
      return refuted_.within(with_case);
    });
  }

  const Certificates& certificates_;
  Verification& outcome_;
  Refuted refuted_;
  std::size_t checked_ = 0;
  std::size_t bounds_used_ = 0;
  std::vector<double> scratch_;
};

/// No execution has a word outside the diagram, or is unsafe at a step that is no variable.
void check_nothing_is_missing(const Characterization& result, const Certificates& certificates,
                              Verification& outcome) {
  LemmaJudge judge(certificates, outcome);
  const reach::ReachGraph graph = reach::unfold(*result.model, judge);
  judge.check_lemmas_now_meaningful();
  if (!judge.all_checked())
    outcome.faults.emplace_back("a lemma names a constraint that the model does not have");
  if (graph.horizon != result.horizon || graph.too_large || graph.variables != result.variables) {
    outcome.faults.emplace_back(
        "the steps that can be unsafe are not shown to be those that the result lists");
  } else if (!detail::covers(result.words, graph, judge)) {
    outcome.faults.emplace_back("a word that is not in the result is excluded by no ray");
  }
}

std::optional<std::string> fault_in(const Certificates::Witness& witness,
                                    const Characterization& result,
                                    const reach::Simulator& simulator, Verification& outcome) {
  if (!result.words.contains(witness.word)) return "that word is not in the result";
  const bool all_steps = result.horizon == result.model->steps;
  const reach::Trajectory run =
      simulator.run(witness.execution, all_steps ? std::nullopt : std::optional(result.horizon));
  if (run.fault) return run.fault;
  for (dd::Variable variable; variable < result.variables.size(); ++variable) {
    const auto [proposition, step] = result.variables[variable];
    const reach::Truth truth =
        simulator.truth(result.model->propositions[proposition].predicate, run, step);
    if (!truth.could_be(witness.word[variable]))
      return "its simulation differs at " + result.label(variable);
    if (!truth.sure) ++outcome.close_calls;
  }
  return std::nullopt;
}

/// Every word in the diagram is that of an execution.
void check_nothing_is_invented(const Characterization& result, const Certificates& certificates,
                               Verification& outcome) {
  const reach::Simulator simulator(*result.model);
  std::set<dd::Word> witnessed;
  for (const Certificates::Witness& witness : certificates.witnesses) {
    if (const auto fault = fault_in(witness, result, simulator, outcome)) {
      outcome.faults.push_back(
          fmt::format("the witness of {} fails: {}", witness.word.str(), *fault));
    } else {
      witnessed.insert(witness.word);
    }
  }
  if (const dd::Count lacking = dd::count(result.words) - witnessed.size(); lacking != 0) {
    outcome.faults.push_back(lacking.str() + " of the words have no sound witness");
  }
}

}  // namespace

Verification verify(const Characterization& result, const Certificates& certificates) {
  Verification outcome;
  check_nothing_is_invented(result, certificates, outcome);
  if (result.complete()) check_nothing_is_missing(result, certificates, outcome);
  if (result.violating != detail::violations(result)) {
    outcome.faults.emplace_back("the violating words are not those that break the specification");
  }
  return outcome;
}

}  // namespace dodona::star

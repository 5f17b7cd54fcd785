#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include <dodona/star/certificates.hpp>

#include "names.hpp"

/// The two ends of a proof that no word is missing: one judge writes lemmas, the other checks them.
namespace dodona::star::detail {

/// Answers by LP, and writes down what a LemmaJudge needs to give the same answers without.
class RecordingJudge final : public reach::SolverJudge {
public:
  explicit RecordingJudge(Certificates& certificates);

  std::vector<double> multipliers(const lp::Conditions& set, std::span<const lp::Condition> cuts,
                                  const lp::Form& form) override;
  /// Replaces the handles in the lemmas by names. Call it once, last.
  void name_lemmas();

private:
  Certificates& certificates_;
  std::unordered_map<std::uint64_t, std::size_t> bound_named_;
};

/// Sets of conditions, in a trie that finds one within a given set quickly.
class Refuted {
public:
  void add(std::vector<lp::Condition> members);
  [[nodiscard]] bool within(std::span<const lp::Condition> sorted, std::size_t at = 0) const;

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
  LemmaJudge(const Certificates& certificates, std::vector<std::string>& faults);

  bool possible(std::span<const lp::Condition> conditions) override;
  /// lp::upper_bound is sound whatever these are.
  std::vector<double> multipliers(const lp::Conditions& set, std::span<const lp::Condition> cuts,
                                  const lp::Form& form) override;
  /// Checks the lemmas that no question has needed. Call it once the table is whole.
  void check_the_rest();

private:
  /// Lemmas come in the order in which they were learnt, as the table grew.
  void check_lemmas_now_meaningful();
  /// With the table's handles for its members; nothing if the table lacks one so far.
  std::optional<lp::Lemma> resolved(lp::Lemma lemma);
  bool proved(const lp::Lemma& lemma);

  const Certificates& certificates_;
  std::vector<std::string>& faults_;
  Names names_;
  std::unordered_map<std::uint64_t, std::size_t> bound_named_;
  Refuted refuted_;
  std::size_t checked_ = 0;
  std::size_t tried_at_ = 0;  ///< The table's size when the next lemma last lacked a member.
  std::vector<double> scratch_;
};

}  // namespace dodona::star::detail

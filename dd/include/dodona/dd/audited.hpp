#pragma once

#include <cstdint>
#include <utility>

#include <dodona/dd/policies.hpp>

namespace dodona::dd {

/// Merges only where `Auditor` confirms what `Policy` says, so a wrong merge reaches no diagram.
template <class Policy, class Auditor>
class Audited {
public:
  Audited(Policy policy, Auditor auditor)
      : policy_(std::move(policy)), auditor_(std::move(auditor)) {}

  template <class State>
  requires PairwiseEquivalence<Policy, State> && PairwiseEquivalence<Auditor, State>
  bool isomorphic(const State& a, const State& b, Remaining remaining) {
    if (!policy_.isomorphic(a, b, remaining)) return false;
    if (auditor_.isomorphic(a, b, remaining)) return true;
    ++overturned_;
    return false;
  }

  /// Merges that the policy proposed and the auditor refused.
  [[nodiscard]] std::uint64_t overturned() const { return overturned_; }
  [[nodiscard]] const Policy& policy() const { return policy_; }
  [[nodiscard]] const Auditor& auditor() const { return auditor_; }

  [[nodiscard]] Audited fork() const requires Forkable<Policy> && Forkable<Auditor> {
    return {dd::fork(policy_), dd::fork(auditor_)};
  }
  void join(const Audited& forked) {
    dd::join(policy_, forked.policy_);
    dd::join(auditor_, forked.auditor_);
    overturned_ += forked.overturned_;
  }

private:
  Policy policy_;
  Auditor auditor_;
  std::uint64_t overturned_ = 0;
};

}  // namespace dodona::dd

#pragma once

#include <cstdint>
#include <utility>

#include <dodona/dd/detail/contracts.hpp>
#include <dodona/dd/detail/layered/batches.hpp>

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
    return detail::isomorphic(policy_, a, b, remaining) && confirms(a, b, remaining);
  }

  template <class State>
  requires detail::Buckets<Policy, State> std::size_t hash(const State& state,
                                                           Remaining remaining) {
    return detail::bucket_of(policy_, state, remaining);
  }

  void learn_order(const Order& order) requires LearnsOrder<Policy> || LearnsOrder<Auditor> {
    detail::teach(policy_, order);
    detail::teach(auditor_, order);
  }

  template <class Job>
  void batch(detail::Clockwork /*key*/, Level level, const Job& job) {
    detail::Clockwork::batch(policy_, level, job);
  }

  template <class State>
  bool compare(detail::Clockwork /*key*/, const State& a, const State& b, Remaining remaining) {
    return detail::Clockwork::compare(policy_, a, b, remaining) &&
           detail::Clockwork::aside(policy_, [&] { return confirms(a, b, remaining); });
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
  template <class State>
  bool confirms(const State& a, const State& b, Remaining remaining) {
    if (auditor_.isomorphic(a, b, remaining)) return true;
    ++overturned_;
    return false;
  }

  Policy policy_;
  Auditor auditor_;
  std::uint64_t overturned_ = 0;
};

}  // namespace dodona::dd

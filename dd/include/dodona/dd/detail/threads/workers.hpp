#pragma once

#include <memory>
#include <vector>

#include <dodona/dd/detail/threads/threads.hpp>
#include <dodona/dd/policies.hpp>

namespace dodona::dd::detail {

/// Gives each thread its own oracle. An oracle that cannot be forked works alone.
template <class Oracle>
class Workers {
public:
  Workers(Oracle& leader, Threads& threads) : leader_(leader), threads_(threads) {}

  [[nodiscard]] std::size_t size() const { return Forkable<Oracle> ? threads_.size() : 1; }

  /// Calls `job(oracle, i)` for each i below `count`.
  template <class Job>
  void for_each(std::size_t count, const Job& job) {
    if (size() == 1 || count < 2) {
      for (std::size_t i = 0; i < count; ++i) job(leader_, i);
    } else if constexpr (Forkable<Oracle>) {
      while (forks_.size() + 1 < size()) {
        forks_.push_back(std::make_unique<Seat>(Seat{dd::fork(leader_)}));
      }
      threads_.for_each(count, [&](std::size_t thread, std::size_t i) {
        job(thread == 0 ? leader_ : forks_[thread - 1]->oracle, i);
      });
    }
  }

  /// Hands what the forks counted back to the leader.
  void join() {
    for (const auto& seat : forks_) dd::join(leader_, seat->oracle);
    forks_.clear();
  }

private:
  /// Oracles on one cache line would slow each other down.
  struct alignas(128) Seat {
    Oracle oracle;
  };

  Oracle& leader_;
  Threads& threads_;
  std::vector<std::unique_ptr<Seat>> forks_;
};

}  // namespace dodona::dd::detail

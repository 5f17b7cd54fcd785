#pragma once

#include <algorithm>
#include <mutex>
#include <shared_mutex>
#include <span>
#include <unordered_map>
#include <vector>

#include <dodona/dd/detail/store/keys.hpp>
#include <dodona/dd/optimum.hpp>

namespace dodona::dd::detail {

/// How many states one is compared with, which keeps the comparisons near linear. Those of one key
/// are far likelier to dominate than mere neighbours in value.
template <class P>
inline constexpr std::size_t dominance_window = KeyedDominance<P> ? 64 : 8;

/// Equal for any two states that can be compared.
template <class P>
std::uint64_t dominance_class(const P& problem, const typename P::State& state) {
  if constexpr (KeyedDominance<P>) {
    return hash_key(problem.dominance_key(state));
  } else {
    return 0;
  }
}

template <Dominance P>
bool dominates(const P& problem, const typename P::State& a, const typename P::State& b) {
  if constexpr (KeyedDominance<P>) {
    if (!equal_keys(problem.dominance_key(a), problem.dominance_key(b))) return false;
  }
  return problem.dominates(a, b);
}

/// The subproblems of one level that have been queued, and that no other dominates. Each is
/// searched in full, so whatever it dominates need not be. Any thread may use it.
template <class G>
class ParetoFronts {
public:
  using P = typename G::Problem;
  using State = typename G::State;
  using Value = typename G::Value;

  [[nodiscard]] bool covers(const P& problem, const State& state, const Value& value) const {
    const std::shared_lock lock(mutex_);
    if (fronts_.empty()) return false;
    const auto front = fronts_.find(dominance_class(problem, state));
    return front != fronts_.end() && std::ranges::any_of(front->second, [&](const Entry& one) {
             return one.value >= value && detail::dominates(problem, one.state, state);
           });
  }

  void add(const P& problem, const State& state, const Value& value) {
    const std::scoped_lock lock(mutex_);
    std::vector<Entry>& front = fronts_[dominance_class(problem, state)];
    std::erase_if(front, [&](const Entry& one) {
      return value >= one.value && detail::dominates(problem, state, one.state);
    });
    if (front.size() < dominance_window<P>) front.push_back({state, value});
  }

private:
  struct Entry {
    State state;
    Value value;
  };

  mutable std::shared_mutex mutex_;
  std::unordered_map<std::uint64_t, std::vector<Entry>> fronts_;
};

}  // namespace dodona::dd::detail

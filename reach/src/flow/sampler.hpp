#pragma once

#include <memory>

#include "krylov.hpp"

namespace dodona::reach::detail {

/// One step of one mode, by whichever method suits its size. Each is set up at its first use.
class Sampler {
public:
  /// From the quickest to the most precise.
  enum class Method { krylov, krylov_following_drift, exact };

  /// As for a Flow. `dynamics` must outlive it.
  Sampler(const Dynamics& dynamics, std::optional<double> dt, Flow::Direction direction,
          std::size_t uses, std::stop_token stop = {});

  /// A Krylov method for a large continuous system, and otherwise the exponential itself.
  Method quickest();
  /// Whether the exponential is there already, or all its uses take at most that many products.
  [[nodiscard]] bool exact_within(double most_work) const {
    return flow_ || Flow::work(dynamics_, dt_, uses_) <= most_work;
  }
  /// As Flow::step. False if a Krylov method makes no headway.
  bool step(Method method, std::span<const Tracked> from, std::span<Tracked> to);
  Flow& flow();

private:
  const Dynamics& dynamics_;
  std::optional<double> dt_;
  Flow::Direction direction_;
  std::size_t uses_;
  std::stop_token stop_;
  std::unique_ptr<KrylovFlow> krylov_;
  std::unique_ptr<Flow> flow_;
};

}  // namespace dodona::reach::detail

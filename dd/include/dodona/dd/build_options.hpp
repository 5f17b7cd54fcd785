#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <stop_token>
#include <vector>

#include <dodona/core/detail/budget.hpp>
#include <dodona/dd/diagram.hpp>

namespace dodona::dd {

struct Progress {
  std::uint64_t questions = 0;  ///< Put to the feasibility oracle so far.
  std::size_t nodes = 0;        ///< Held now, terminals included.
};

/// What becomes of the nodes of a level beyond the width limit.
enum class Narrowing {
  restrict,  ///< They are dropped, which leaves a subset of the solutions.
  relax      ///< They are merged into one, which gives a superset. It needs a Relaxation.
};

struct BuildOptions {
  /// The build stops once it holds more nodes than this.
  std::size_t max_nodes = std::numeric_limits<std::size_t>::max();
  std::stop_token stop;
  /// Called now and then, from one thread at a time.
  std::function<void(const Progress&)> progress;
  /// 0 takes every core. The diagram is the same for any number.
  std::size_t threads = 1;
  /// The layered builder's last pass, which merges what its equivalence policy did not.
  Reduction final_pass = Reduction::isomorphism;
  /// The most states that the layered builder keeps on a level.
  std::size_t max_width = std::numeric_limits<std::size_t>::max();
  Narrowing narrowing = Narrowing::restrict;
  /// For Dodona's own adapters: a budget that the build's questions count against.
  dodona::detail::Budget* account = nullptr;

  [[nodiscard]] bool limits_nodes() const { return max_nodes != BuildOptions{}.max_nodes; }
  [[nodiscard]] bool limits_width() const { return max_width != BuildOptions{}.max_width; }

  /// The same options, for a build that is part of the job of `budget`.
  [[nodiscard]] BuildOptions charged_to(dodona::detail::Budget& budget) const {
    BuildOptions part = *this;
    part.stop = budget.token();
    part.account = &budget;
    return part;
  }
};

/// One of complete, node_limit and stopped.
using Outcome = dodona::detail::Outcome;

/// For an operation on diagrams, which has no use for a partial result.
struct Limits {
  std::size_t max_nodes = std::numeric_limits<std::size_t>::max();  ///< Held at one time.
  std::stop_token stop{};
};

/// Thrown by an operation that has reached one of its Limits. Its operands are unharmed.
using LimitReached = dodona::detail::LimitReached;

struct Built {
  /// Short of Outcome::complete: some of the words, all of them real.
  Diagram diagram;
  Outcome outcome = Outcome::complete;
  std::uint64_t questions = 0;
  std::uint64_t policy_merges = 0;      ///< Made by the equivalence policy.
  std::uint64_t final_pass_merges = 0;  ///< Made by the last pass.
  /// From the structural builder: how many edges of each level the oracle refused.
  std::vector<std::uint64_t> refused{};
  bool narrowed = false;  ///< A level passed the width limit.
  double merge_seconds =
      0;  ///< From the layered builder: in the equivalence policy and the last pass.

  [[nodiscard]] bool complete() const { return outcome == Outcome::complete && !narrowed; }
};

}  // namespace dodona::dd

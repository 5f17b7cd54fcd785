#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <stop_token>
#include <vector>

#include <dodona/dd/diagram.hpp>

namespace dodona::dd {

struct Progress {
  std::uint64_t questions = 0;  ///< Put to the feasibility oracle so far.
  std::size_t nodes = 0;        ///< Held now, terminals included.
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
};

enum class Outcome { complete, node_limit, stopped };

struct Built {
  /// Short of Outcome::complete: some of the words, all of them real.
  Diagram diagram;
  Outcome outcome = Outcome::complete;
  std::uint64_t questions = 0;
  std::uint64_t policy_merges = 0;      ///< Made by the equivalence policy.
  std::uint64_t final_pass_merges = 0;  ///< Made by the last pass.
  /// From the structural builder: how many edges of each level the oracle refused.
  std::vector<std::uint64_t> refused{};

  [[nodiscard]] bool complete() const { return outcome == Outcome::complete; }
};

}  // namespace dodona::dd

#pragma once

#include <functional>
#include <string>
#include <vector>

#include <dodona/problems/problems.hpp>

namespace dodona::problems::detail {

/// One way to build a diagram.
struct Entrant {
  std::string ordering;
  std::function<dd::Built(const dd::BuildOptions&)> build;
};

/// The first diagram that is finished, or else the favourite's attempt. The favourite runs without
/// a break. Each time that it has grown fourfold from `first_round` nodes, every rival starts
/// afresh with a share of that many. Only nodes are counted, so the winner is always the same. The
/// rivals are not asked for until they are needed.
Chosen race(const Entrant& favourite, const std::function<std::vector<Entrant>()>& rivals,
            std::size_t first_round, const dd::BuildOptions& options);

}  // namespace dodona::problems::detail

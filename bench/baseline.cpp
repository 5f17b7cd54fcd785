#include "baseline.hpp"

#include <numeric>
#include <vector>

#include <ClpSimplex.hpp>

#include <dodona/reach/reach_graph.hpp>

namespace dodona::bench {
namespace {

using Rows = std::vector<lp::Condition>;

bool feasible_afresh(const lp::Conditions& table, const Rows& rows) {
  std::vector<double> values;
  std::vector<int> columns;
  std::vector<CoinBigIndex> starts{0};
  std::vector<double> bounds;
  std::size_t dimension = 0;
  for (const lp::Condition condition : rows) {
    if (condition == lp::never) return false;
    if (condition == lp::always) continue;
    const lp::Inequality row = table.inequality(condition);
    for (std::size_t i = 0; i < row.normal.size(); ++i) {
      if (row.normal[i] == 0) continue;
      values.push_back(row.sign * row.normal[i]);
      columns.push_back(static_cast<int>(row.first + i));
    }
    starts.push_back(static_cast<CoinBigIndex>(values.size()));
    bounds.push_back(row.bound);
    dimension = std::max(dimension, row.end());
  }
  if (bounds.empty()) return true;

  const CoinPackedMatrix matrix(false, static_cast<int>(dimension), static_cast<int>(bounds.size()),
                                starts.back(), values.data(), columns.data(), starts.data(),
                                nullptr);
  const std::vector<double> low(dimension, -1);
  const std::vector<double> high(dimension, 1);
  ClpSimplex clp;
  clp.setLogLevel(0);
  clp.setPrimalTolerance(lp::tolerance::decision);
  clp.loadProblem(matrix, low.data(), high.data(), nullptr, nullptr, bounds.data());
  clp.dual();
  return clp.isProvenOptimal();
}

}  // namespace

std::size_t plain_count(const reach::Model& model) {
  reach::SolverJudge judge;
  const reach::ReachGraph graph = reach::unfold(model, judge);
  std::vector<Rows> level(1);
  for (const reach::Junction& junction : graph.junctions) {
    if (!junction.reads) continue;
    std::vector<Rows> next;
    for (const Rows& parent : level) {
      for (const reach::Arc& side : junction.arcs) {
        next.emplace_back(parent).push_back(side.condition);
        if (!feasible_afresh(*graph.conditions, next.back())) next.pop_back();
      }
    }
    level = std::move(next);
  }
  return level.size();
}

}  // namespace dodona::bench

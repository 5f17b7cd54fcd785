#include <algorithm>
#include <cmath>
#include <deque>

#include <dodona/reach/step_map.hpp>

#include "../numbers/folding.hpp"
#include "safety_problem.hpp"

namespace dodona::reach::detail {
namespace {

Symbol column(Eigen::Index index) {
  return {Symbol::Kind::state, static_cast<std::size_t>(index)};
}

Unrounded row_of(const Sparse& matrix, std::size_t row) {
  Unrounded entries;
  for (Sparse::InnerIterator entry(matrix, static_cast<Eigen::Index>(row)); entry; ++entry) {
    if (entry.value() != 0) entries.terms[column(entry.col())] = Tracked::meant(entry.value());
  }
  return entries;
}

Unrounded times(const Unrounded& row, const Sparse& matrix) {
  Unrounded product;
  for (const auto& [state, factor] : row.terms) product.add(factor, row_of(matrix, state.index));
  return product;
}

/// Rows in reduced echelon form, by their pivots: each is 1 at its own, and 0 at the others.
using Echelon = std::map<Symbol, Unrounded>;

void eliminate(Unrounded& row, Symbol pivot, const Unrounded& by) {
  if (const auto entry = row.terms.find(pivot); entry != row.terms.end())
    row.add(-entry->second, by).terms.erase(pivot);
}

/// The span of the normals times all powers of A. What cancels in 32 digits is taken to be 0.
Echelon observable_rows(const SafetyProblem& problem) {
  std::deque<Unrounded> waiting;
  for (const Eigen::VectorXd& normal : problem.normals)
    waiting.push_back(row_of(normal.transpose().sparseView(), 0));
  Echelon rows;
  for (; !waiting.empty(); waiting.pop_front()) {
    Unrounded& rest = waiting.front();
    for (const auto& [pivot, row] : rows) eliminate(rest, pivot, row);
    if (rest.terms.empty()) continue;
    const auto [pivot, size] = *std::ranges::max_element(
        rest.terms, {}, [](const auto& term) { return std::abs(term.second.value); });
    const Unrounded added = Unrounded{}.add(Tracked{1} / size, rest);
    for (auto& entry : rows) eliminate(entry.second, pivot, added);
    waiting.push_back(times(rows[pivot] = added, problem.dynamics.a));
  }
  return rows;
}

/// The rows times `matrix`, in plain doubles.
Sparse product(const Echelon& rows, const Sparse& matrix) {
  Eigen::MatrixXd all = Eigen::MatrixXd::Zero(std::ssize(rows), matrix.cols());
  for (Eigen::Index i = 0; const auto& entry : rows) {
    for (const auto& [at, value] : times(entry.second, matrix).terms)
      all(i, static_cast<Eigen::Index>(at.index)) = value.value;
    ++i;
  }
  return all.sparseView();
}

}  // namespace

void keep_observed(SafetyProblem& problem) {
  if (problem.states() + problem.inputs() >= StepMap::large) return;
  const Echelon rows = observable_rows(problem);
  if (rows.empty() || std::ssize(rows) == problem.states()) return;

  // A row of the span has the coordinates that it has at the pivots.
  Sparse at_pivots(problem.states(), std::ssize(rows));
  for (Eigen::Index i = 0; const auto& entry : rows)
    at_pivots.insert(static_cast<Eigen::Index>(entry.first.index), i++) = 1;
  Sparse identity(problem.states(), problem.states());
  identity.setIdentity();
  const Sparse sums = product(rows, identity);

  Dynamics& dynamics = problem.dynamics;
  dynamics = {product(rows, dynamics.a) * at_pivots, product(rows, dynamics.b),
              product(rows, dynamics.c.sparseView()).toDense()};
  for (Eigen::VectorXd& normal : problem.normals)
    normal = Eigen::VectorXd(at_pivots.transpose() * normal);
  for (Support& part : problem.initial) part.transform(sums);
  const Eigen::VectorXd start = sums.cwiseAbs() * problem.sizes.col(by_start);
  problem.sizes.setZero(std::ssize(rows), Eigen::NoChange);
  problem.sizes.col(by_start) = start;
  problem.sizes.col(by_inputs) =
      dynamics.b.cwiseAbs() * problem.input_sizes + dynamics.c.cwiseAbs();
}

}  // namespace dodona::reach::detail

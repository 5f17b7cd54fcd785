#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stop_token>

#include <dodona/dd/cubes.hpp>

namespace dodona::problems::detail {

using Clauses = std::vector<dd::Clause>;

bool satisfies(const dd::Word& word, const Clauses& clauses);

/// CaDiCaL. Its limits count conflicts, so that runs repeat.
class SatSolver {
public:
  /// Only the variables that are not `kept` may be eliminated.
  SatSolver(const Clauses& clauses, const std::vector<bool>& kept, std::stop_token stop);
  SatSolver(const SatSolver&) = delete;
  SatSolver& operator=(const SatSolver&) = delete;
  ~SatSolver();

  void add(const dd::Clause& clause);
  /// For when it has the choice.
  void prefer(dd::Literal literal);

  /// Whether there is a model with these literals. Nothing at the limit. Throws Stopped.
  std::optional<bool> solve(std::span<const dd::Literal> assumed, int most_conflicts);
  /// After the answer true. The eliminated variables have values too.
  dd::Word model();

  /// Clauses with the same projection on the kept variables, and with fewer others.
  Clauses eliminate();

private:
  struct Library;
  std::unique_ptr<Library> library_;
  std::size_t count_;
};

}  // namespace dodona::problems::detail

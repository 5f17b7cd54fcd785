#include "sat_solver.hpp"

#include <algorithm>
#include <cstdlib>

#include <cadical.hpp>

namespace dodona::problems::detail {
namespace {

int number_of(dd::Literal literal) {
  const int number = static_cast<int>(literal.variable) + 1;
  return literal.value ? number : -number;
}

struct ClauseCollector final : CaDiCaL::ClauseIterator {
  Clauses clauses;

  bool clause(const std::vector<int>& numbers) override {
    dd::Clause& literals = clauses.emplace_back();
    for (const int number : numbers)
      literals.push_back(
          {dd::Variable{static_cast<std::size_t>(std::abs(number) - 1)}, number > 0});
    return true;
  }
};

}  // namespace

struct SatSolver::Library final : CaDiCaL::Terminator {
  std::stop_token stop;
  CaDiCaL::Solver solver;

  bool terminate() override { return stop.stop_requested(); }
};

bool satisfies(const dd::Word& word, const Clauses& clauses) {
  return std::ranges::all_of(clauses, [&](const dd::Clause& clause) {
    return std::ranges::any_of(clause,
                               [&](dd::Literal one) { return word[one.variable] == one.value; });
  });
}

SatSolver::SatSolver(const Clauses& clauses, const std::vector<bool>& kept, std::stop_token stop)
    : library_(std::make_unique<Library>()), count_(kept.size()) {
  CaDiCaL::Solver& solver = library_->solver;
  library_->stop = std::move(stop);
  // Those after the first two keep a formula satisfiable, but not its solutions.
  for (const char* option :
       {"lucky", "profile", "block", "cover", "condition", "instantiate", "factor"})
    solver.set(option, 0);
  solver.set("quiet", 1);
  solver.connect_terminator(library_.get());
  for (dd::Variable variable; variable < count_; ++variable) {
    solver.freeze(number_of({variable}));
    if (!kept[variable]) solver.melt(number_of({variable}));
  }
  for (const dd::Clause& clause : clauses) add(clause);
}

SatSolver::~SatSolver() = default;

void SatSolver::add(const dd::Clause& clause) {
  for (const dd::Literal literal : clause) library_->solver.add(number_of(literal));
  library_->solver.add(0);
}

void SatSolver::prefer(dd::Literal literal) {
  library_->solver.phase(number_of(literal));
}

std::optional<bool> SatSolver::solve(std::span<const dd::Literal> assumed, int most_conflicts) {
  constexpr int satisfiable = 10;
  for (const dd::Literal literal : assumed) library_->solver.assume(number_of(literal));
  library_->solver.limit("conflicts", most_conflicts);
  const int answer = library_->solver.solve();
  if (library_->terminate()) throw Stopped{};
  return answer == 0 ? std::nullopt : std::optional(answer == satisfiable);
}

dd::Word SatSolver::model() {
  dd::Word word(count_);
  for (dd::Variable variable; variable < count_; ++variable)
    word.set(variable, library_->solver.val(number_of({variable})) > 0);
  return word;
}

Clauses SatSolver::eliminate() {
  constexpr int rounds = 3;  // Each lets an elimination add more clauses than the last.
  library_->solver.simplify(rounds);
  if (library_->terminate()) throw Stopped{};
  ClauseCollector collector;
  library_->solver.traverse_clauses(collector);
  return std::move(collector.clauses);
}

}  // namespace dodona::problems::detail

#include "equivalences.hpp"

#include <random>

namespace dodona::problems::detail {
namespace {

constexpr int conflicts_at_first = 20'000;
constexpr int conflicts_a_question = 200;
constexpr std::size_t least_models = 16;
constexpr std::size_t most_doubts = 8;
/// A model costs a look at every clause. More than these, some milliseconds, have not paid.
constexpr std::size_t most_looks = 400'000;

/// Keeps the variables in classes that agree, or disagree, in all models so far. The class of those
/// that have never changed has no leader.
class Sweeper {
public:
  Sweeper(const Clauses& clauses, std::size_t count, const std::stop_token& stop)
      : solver_(clauses, std::vector(count, true), stop),
        classes_(count, constant),
        models_left_(std::max(least_models, most_looks / (clauses.size() + count + 1))) {
    std::vector<bool> read(count);
    for (const dd::Clause& clause : clauses) {
      for (const dd::Literal literal : clause) read[literal.variable] = clause.size() > 1;
    }
    for (dd::Variable variable; variable < count; ++variable) {
      found_.leaders.push_back({variable});
      if (read[variable]) open_.push_back(variable);
    }
  }

  Equivalences run() && {
    const std::optional<bool> satisfiable = solver_.solve({}, conflicts_at_first);
    if (satisfiable == false) found_.facts.emplace_back();
    if (satisfiable != true) return std::move(found_);
    first_ = solver_.model();
    for (next_ = 0; next_ < open_.size() && models_left_ > 0 && doubts_ < most_doubts;) {
      if (settle(open_[next_])) ++next_;
    }
    found_.model = std::move(first_);
    return std::move(found_);
  }

private:
  static constexpr std::size_t constant = SIZE_MAX;

  [[nodiscard]] dd::Literal as_first(dd::Variable variable, bool same = true) const {
    return {variable, first_[variable] == same};
  }

  /// False if a model has moved it to another class.
  bool settle(dd::Variable variable) {
    const std::size_t leader = classes_[variable];
    if (leader == variable) return true;
    for (const bool same : {false, true}) {
      dd::Clause apart{as_first(variable, same)};
      if (leader != constant) apart.push_back(as_first(dd::Variable{leader}, !same));
      const std::optional<bool> answer = solver_.solve(apart, conflicts_a_question);
      if (!answer) ++doubts_;
      if (answer == true) refine(solver_.model());
      if (answer != false) return !answer;
      for (dd::Literal& literal : apart) literal.value = !literal.value;
      solver_.add(apart);
      if (leader != constant) continue;
      found_.facts.push_back(apart);
      return true;
    }
    found_.leaders[variable] = {dd::Variable{leader},
                                first_[variable] == first_[dd::Variable{leader}]};
    return true;
  }

  /// Splits the classes. It also has the next model look different.
  void refine(const dd::Word& model) {
    --models_left_;
    const auto changed = [&](std::size_t one) {
      return one != constant && model[dd::Variable{one}] != first_[dd::Variable{one}];
    };
    std::vector<std::size_t> splinters(classes_.size() + 1, constant);
    for (const dd::Variable variable : std::span(open_).subspan(next_)) {
      std::size_t& leader = classes_[variable];
      if (changed(variable) == changed(leader)) continue;
      std::size_t& splinter = splinters[std::min(leader, classes_.size())];
      leader = splinter = std::min<std::size_t>(splinter, variable);
    }
    for (const dd::Variable variable : open_)
      solver_.prefer(classes_[variable] == constant ? as_first(variable, false)
                                                    : dd::Literal{variable, random_() % 2 == 0});
  }

  SatSolver solver_;
  Equivalences found_;
  dd::Word first_;
  std::vector<dd::Variable> open_;    ///< Those that a clause ties to others.
  std::size_t next_ = 0;              ///< The earlier ones are settled.
  std::vector<std::size_t> classes_;  ///< By their leaders.
  std::size_t models_left_;
  std::size_t doubts_ = 0;
  std::mt19937_64 random_{classes_.size()};
};

}  // namespace

Equivalences find_equivalences(const Clauses& clauses, std::size_t count,
                               const std::stop_token& stop) {
  return Sweeper(clauses, count, stop).run();
}

}  // namespace dodona::problems::detail

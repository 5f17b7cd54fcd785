#include "propagation.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

#include <dodona/dd/layered.hpp>

namespace dodona::problems::detail {
namespace {

/// Twice a position, plus the value. The position is a variable or a level.
using Code = std::uint32_t;

Code code_of(std::size_t position, bool value) {
  return static_cast<Code>(2 * position + (value ? 1 : 0));
}
Code opposite(Code literal) {
  return literal ^ 1U;
}
std::size_t position_of(Code literal) {
  return literal / 2;
}

/// The clauses, by the levels of their literals.
struct Formula {
  /// A clause of three or more literals. From its first level to its last it has a slot.
  struct Long {
    std::vector<Code> literals;
    std::size_t first = 0;
    std::size_t slot = 0;
  };

  Formula(const std::vector<dd::Clause>& given, const dd::Order& order)
      : barred(2 * order.size()),
        implied(barred.size()),
        occurrences(barred.size()),
        openings(barred.size()) {
    for (const dd::Clause& clause : given) {
      std::vector<Code> literals;
      for (const auto [variable, value] : clause)
        literals.push_back(code_of(order.level_of(variable), value));
      std::ranges::sort(literals);
      add(std::move(literals));
    }
    assign_slots();
  }

  /// Whether propagation runs to the last level. In a longer formula a chain of implications would
  /// cost the square of its length. There it ends at a horizon, and goes on from a literal beyond
  /// that when the literal is decided.
  [[nodiscard]] bool far_sighted() const {
    constexpr std::size_t most_levels = 8192;
    return barred.size() <= 2 * most_levels;
  }

  /// The same for a block of levels, so that their states can still be equal.
  [[nodiscard]] std::size_t horizon(std::size_t level) const {
    constexpr std::size_t block = 256;
    return far_sighted() ? barred.size() : (level / block + 2) * block;
  }

  std::vector<Long> clauses;
  std::size_t slots = 0;
  // These four are by literal.
  std::vector<bool> barred;                ///< By a unit clause.
  std::vector<std::vector<Code>> implied;  ///< By the binary clauses.
  std::vector<std::vector<std::uint32_t>> occurrences;
  std::vector<std::vector<std::uint32_t>> openings;  ///< The clauses that begin with it.

private:
  void add(std::vector<Code> literals) {
    if (literals.size() == 1) {
      barred[opposite(literals[0])] = true;
    } else if (literals.size() == 2) {
      implied[opposite(literals[0])].push_back(literals[1]);
      implied[opposite(literals[1])].push_back(literals[0]);
    } else {
      const auto index = static_cast<std::uint32_t>(clauses.size());
      for (const Code literal : literals) occurrences[literal].push_back(index);
      openings[literals[0]].push_back(index);
      const std::size_t first = position_of(literals[0]);
      clauses.push_back({std::move(literals), first});
    }
  }

  void assign_slots() {
    std::vector<std::size_t> spare;
    for (Code literal = 0; literal < barred.size(); ++literal) {
      for (const std::uint32_t index : openings[literal]) {
        if (spare.empty()) spare.push_back(slots++);
        clauses[index].slot = spare.back();
        spare.pop_back();
      }
      for (const std::uint32_t index : occurrences[literal]) {
        if (clauses[index].literals.back() == literal) spare.push_back(clauses[index].slot);
      }
    }
  }
};

/// What is left of a formula below a level. First comes a bit for each slot, set if its clause has
/// begun and is not yet satisfied. Then comes a bit for each literal to come, set if it is forced,
/// from the word of this level to the last that is not 0. After a conflict it is empty.
using Residual = std::vector<std::uint64_t>;

/// Decides one level of a residual.
class Propagator {
public:
  static constexpr std::size_t word_bits = 64;

  static std::size_t slot_words(const Formula& formula) { return formula.slots / word_bits + 1; }

  Propagator(const Formula& formula, Residual& residual, std::size_t level)
      : formula_(formula),
        residual_(residual),
        level_(level),
        horizon_(formula.horizon(level)),
        slot_words_(slot_words(formula)),
        words_gone_(code_of(level, false) / word_bits) {}

  /// False on a conflict.
  bool decide(bool value) {
    const Code literal = code_of(level_, value);
    if (formula_.barred[literal] || !force(literal)) return false;
    for (const std::uint32_t index : formula_.openings[opposite(literal)]) {
      const Formula::Long& clause = formula_.clauses[index];
      if (std::ranges::none_of(clause.literals, [&](Code one) { return forced(one); }))
        residual_[clause.slot / word_bits] |= mask(clause.slot);
    }
    residual_[word_of(literal)] &= ~mask(literal);
    if (code_of(level_ + 1, false) % word_bits == 0)
      residual_.erase(residual_.begin() + static_cast<std::ptrdiff_t>(slot_words_));
    while (residual_.size() > slot_words_ && residual_.back() == 0) residual_.pop_back();
    return true;
  }

private:
  static std::uint64_t mask(std::size_t bit) { return std::uint64_t{1} << bit % word_bits; }

  [[nodiscard]] std::size_t word_of(Code literal) const {
    return slot_words_ + literal / word_bits - words_gone_;
  }
  [[nodiscard]] bool forced(Code literal) const {
    const std::size_t word = word_of(literal);
    return word < residual_.size() && (residual_[word] & mask(literal)) != 0;
  }
  [[nodiscard]] bool to_come(Code literal) const { return position_of(literal) >= level_; }

  /// Sets the literal and all that follows from it.
  bool force(Code literal) {
    thread_local std::vector<Code> trail;
    trail.clear();
    if (forced(literal) && !formula_.far_sighted()) trail.push_back(literal);
    if (!set(literal, trail)) return false;
    while (!trail.empty()) {
      const Code next = trail.back();
      trail.pop_back();
      for (const Code other : formula_.implied[next]) {
        if (to_come(other) && !set(other, trail)) return false;
      }
      for (const std::uint32_t index : formula_.occurrences[next]) {
        const Formula::Long& clause = formula_.clauses[index];
        if (clause.first < level_) residual_[clause.slot / word_bits] &= ~mask(clause.slot);
      }
      for (const std::uint32_t index : formula_.occurrences[opposite(next)]) {
        if (!revisit(formula_.clauses[index], trail)) return false;
      }
    }
    return true;
  }

  bool set(Code literal, std::vector<Code>& trail) {
    if (forced(literal)) return true;
    if (forced(opposite(literal))) return false;
    if (word_of(literal) >= residual_.size()) residual_.resize(word_of(literal) + 1);
    residual_[word_of(literal)] |= mask(literal);
    if (position_of(literal) < horizon_) trail.push_back(literal);
    return true;
  }

  /// Of a clause that has lost a literal: sets the last one, if only one is left.
  bool revisit(const Formula::Long& clause, std::vector<Code>& trail) {
    if (clause.first < level_ && (residual_[clause.slot / word_bits] & mask(clause.slot)) == 0)
      return true;
    const Code* left = nullptr;
    for (auto one = clause.literals.rbegin(); one != clause.literals.rend() && to_come(*one);
         ++one) {
      if (forced(opposite(*one))) continue;
      if (left != nullptr) return true;
      left = &*one;
    }
    return left != nullptr && set(*left, trail);
  }

  const Formula& formula_;
  Residual& residual_;
  std::size_t level_;
  std::size_t horizon_;
  std::size_t slot_words_;
  std::size_t words_gone_;
};

struct Residuals {
  using State = Residual;

  const Formula& formula;

  [[nodiscard]] std::size_t variable_count() const { return formula.barred.size() / 2; }
  [[nodiscard]] State root() const { return State(Propagator::slot_words(formula)); }
  void assign(State& residual, dd::Decision decision) const {
    if (!Propagator(formula, residual, decision.level).decide(decision.value)) residual.clear();
  }
  static bool feasible(const State& residual, dd::Decision /*decision*/) {
    return !residual.empty();
  }
};

/// Each without repeats, and none that always holds.
std::vector<std::vector<Code>> coded(const std::vector<dd::Clause>& clauses, std::size_t count) {
  std::vector<std::vector<Code>> all;
  for (const dd::Clause& clause : clauses) {
    std::vector<Code> literals;
    for (const auto [variable, value] : clause) {
      if (variable >= count) throw InputError("a clause reads a variable that the order lacks");
      literals.push_back(code_of(variable, value));
    }
    std::ranges::sort(literals);
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    if (std::ranges::adjacent_find(literals, {}, position_of) == literals.end())
      all.push_back(std::move(literals));
  }
  return all;
}

/// By literal, whether unit propagation sets it. After a conflict some clause has none left.
std::vector<bool> forced_by_units(const std::vector<std::vector<Code>>& clauses,
                                  std::size_t count) {
  std::vector<bool> forced(2 * count);
  std::vector<std::vector<std::size_t>> occurrences(2 * count);
  std::vector<std::size_t> left;
  std::vector<std::size_t> units;
  for (const std::vector<Code>& clause : clauses) {
    for (const Code literal : clause) occurrences[literal].push_back(left.size());
    if (clause.size() == 1) units.push_back(left.size());
    left.push_back(clause.size());
  }
  while (!units.empty()) {
    const std::vector<Code>& clause = clauses[units.back()];
    units.pop_back();
    const auto last =
        std::ranges::find_if(clause, [&](Code one) { return !forced[opposite(one)]; });
    if (last == clause.end() || forced[*last]) continue;
    forced[*last] = true;
    for (const std::size_t index : occurrences[opposite(*last)]) {
      if (--left[index] == 1) units.push_back(index);
    }
  }
  return forced;
}

}  // namespace

std::vector<dd::Clause> simplified(const std::vector<dd::Clause>& clauses, std::size_t count) {
  const auto decoded = [](Code one) {
    return dd::Literal{dd::Variable{position_of(one)}, one % 2 == 1};
  };
  const std::vector<std::vector<Code>> all = coded(clauses, count);
  const std::vector<bool> forced = forced_by_units(all, count);
  std::vector<dd::Clause> rest;
  for (Code literal = 0; literal < forced.size(); ++literal) {
    if (forced[literal]) rest.push_back({decoded(literal)});
  }
  for (const std::vector<Code>& clause : all) {
    if (std::ranges::any_of(clause, [&](Code one) { return forced[one]; })) continue;
    dd::Clause& kept = rest.emplace_back();
    for (const Code literal : clause) {
      if (!forced[opposite(literal)]) kept.push_back(decoded(literal));
    }
    if (kept.empty()) return {dd::Clause{}};
  }
  return rest;
}

dd::Built propagate(const std::vector<dd::Clause>& clauses, const dd::Order& order,
                    const dd::BuildOptions& options) {
  if (std::ranges::any_of(clauses, &dd::Clause::empty)) return {dd::Diagram::none(order)};
  const Formula formula(clauses, order);
  const Residuals problem{formula};
  return dd::build_layered(problem, problem, dd::EqualStates{}, order, options);
}

}  // namespace dodona::problems::detail

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <dodona/reach/detail/invariant.hpp>

#include "../syntax/tokens.hpp"

namespace dodona::reach::detail {
namespace {

bool is_timeless(const Formula& formula) {
  return !formula.is_temporal() && std::ranges::all_of(formula.parts, is_timeless);
}

Formula opposite_of(const Formula& formula) {
  return formula.kind == Formula::Kind::negation ? formula.parts[0]
                                                 : Formula{Formula::Kind::negation, {formula}};
}

/// Adds the clauses under which `formula` is `wanted` at every step of `around`.
bool collect(const Formula& formula, bool wanted, const Clause& around, std::vector<Clause>& all) {
  using Kind = Formula::Kind;
  if (is_timeless(formula)) {
    all.push_back({wanted ? opposite_of(formula) : formula, around.steps, around.overhang});
    return true;
  }
  if (formula.kind == Kind::negation) return collect(formula.parts[0], !wanted, around, all);
  if (formula.kind == (wanted ? Kind::all : Kind::any)) {
    return std::ranges::all_of(
        formula.parts, [&](const Formula& part) { return collect(part, wanted, around, all); });
  }
  return !wanted && formula.kind == Kind::until && formula.parts[0].is_true() &&
         is_timeless(formula.parts[1]) &&
         collect(formula.parts[1], false, {{}, formula.window, formula.overhang}, all);
}

/// Whether any one of its propositions is enough to make a timeless formula be `wanted`.
bool is_a_disjunction(const Formula& formula, bool wanted) {
  using Kind = Formula::Kind;
  if (formula.kind == Kind::negation) return is_a_disjunction(formula.parts[0], !wanted);
  return formula.kind == Kind::proposition ||
         (formula.kind == (wanted ? Kind::any : Kind::all) &&
          std::ranges::all_of(formula.parts,
                              [&](const Formula& part) { return is_a_disjunction(part, wanted); }));
}

std::string text_of(const Model& model, const Formula& formula) {
  using Kind = Formula::Kind;
  if (formula.kind == Kind::proposition) return spell(model.propositions[formula.proposition].name);
  if (formula.kind == Kind::negation) return "!" + text_of(model, formula.parts[0]);
  if (formula.parts.empty()) return formula.is_true() ? "true" : "false";
  std::vector<std::string> parts;
  parts.reserve(formula.parts.size());
  for (const Formula& part : formula.parts) parts.push_back(text_of(model, part));
  return fmt::format("({})", fmt::join(parts, formula.kind == Kind::all ? " & " : " | "));
}

}  // namespace

std::optional<std::vector<Clause>> clauses_of(const Formula& formula) {
  std::vector<Clause> all;
  return collect(formula, true, {}, all) ? std::optional(std::move(all)) : std::nullopt;
}

bool is_plain_invariant(const Formula& formula) {
  const auto clauses = clauses_of(formula);
  return clauses && std::ranges::all_of(*clauses, [](const Clause& clause) {
           return is_a_disjunction(clause.unsafe, true);
         });
}

double last_moment(const Model& model) {
  double last = static_cast<double>(model.steps) + model.overhang;
  for (const Clause& one : clauses_of(model.specification.formula).value_or(std::vector<Clause>{}))
    last = std::max(last, static_cast<double>(one.steps.last) + one.overhang[1]);
  return last;
}

Predicate predicate_of(const Model& model, const Formula& formula) {
  if (formula.kind == Formula::Kind::proposition)
    return model.expand(model.propositions[formula.proposition].predicate);
  Predicate result{formula.kind == Formula::Kind::all   ? Predicate::Kind::all
                   : formula.kind == Formula::Kind::any ? Predicate::Kind::any
                                                        : Predicate::Kind::negation};
  for (const Formula& part : formula.parts) result.parts.push_back(predicate_of(model, part));
  return result;
}

std::string invariant_text(const Model& model, std::span<const Clause> clauses) {
  std::vector<std::string> parts;
  for (const Clause& clause : clauses) {
    parts.push_back(fmt::format("G[{},{}] {}", std::size_t{clause.steps.first},
                                std::size_t{clause.steps.last},
                                text_of(model, opposite_of(clause.unsafe))));
  }
  return fmt::format("{}", fmt::join(parts, " & "));
}

Model with_a_proposition_each(Model model, std::span<const Clause> clauses) {
  std::vector<Proposition> propositions;
  std::vector<Clause> plain;
  for (const Clause& clause : clauses) {
    plain.push_back({{Formula::Kind::proposition, {}, plain.size()}, clause.steps});
    propositions.push_back({fmt::format("p{}", plain.size()), predicate_of(model, clause.unsafe)});
  }
  model.propositions = std::move(propositions);
  model.set_specification(invariant_text(model, plain));
  return model;
}

}  // namespace dodona::reach::detail

#include <algorithm>
#include <compare>

#include <dodona/reach/detail/events.hpp>

#include "../syntax/tokens.hpp"

namespace dodona::reach::detail {
namespace {

/// How a formula reads one of its parts. Of the readings of a proposition, the least decides.
struct Watch {
  bool at_start = true;  ///< No temporal operator is around it.
  std::size_t depth = 0;
  bool dreaded = true;  ///< What must happen goes before what must not.
  bool failing = true;

  friend auto operator<=>(const Watch&, const Watch&) = default;
};

void collect_watches(const Formula& formula, Watch watch, std::vector<std::vector<Watch>>& found) {
  if (formula.kind == Formula::Kind::proposition) found.at(formula.proposition).push_back(watch);
  if (formula.kind == Formula::Kind::negation) watch.failing = !watch.failing;
  if (!formula.is_temporal()) {
    for (const Formula& part : formula.parts) collect_watches(part, watch, found);
    return;
  }
  // `f U g` watches for g to hold, and for f to fail.
  const bool dreaded = watch.dreaded != watch.failing;
  collect_watches(formula.parts[0], {false, watch.depth + 1, !dreaded, true}, found);
  collect_watches(formula.parts[1], {false, watch.depth + 1, dreaded, false}, found);
}

Predicate opposite_of(const Predicate& predicate) {
  return predicate.kind == Predicate::Kind::negation ? predicate.parts[0] : !predicate;
}

void negate_in(Formula& formula, std::size_t proposition) {
  for (Formula& part : formula.parts) negate_in(part, proposition);
  if (formula.kind == Formula::Kind::proposition && formula.proposition == proposition)
    formula = {Formula::Kind::negation, {formula}};
}

/// Whether the parenthesis that `text` begins with closes at its end.
bool is_bracketed(std::string_view text) {
  std::ptrdiff_t open = 0;
  const auto* const closing = std::ranges::find_if(text, [&](char c) {
    return (open += c == '(' ? 1 : c == ')' ? -1 : 0) == 0;
  });
  return text.starts_with('(') && closing == &text.back();
}

}  // namespace

std::vector<Event> events_of(const Formula& formula, std::size_t propositions) {
  std::vector<std::vector<Watch>> watches(propositions);
  collect_watches(formula, {}, watches);
  std::vector<Event> events(propositions);
  for (std::size_t p = 0; p < propositions; ++p) {
    if (watches[p].empty()) continue;
    const bool failing = std::ranges::min(watches[p]).failing;
    events[p] = {!failing, std::ranges::any_of(watches[p], [&](const Watch& other) {
                   return !other.at_start && other.failing != failing;
                 })};
  }
  return events;
}

std::vector<Event> events_of(const Model& model) {
  if (model.semantics == Semantics::before_0_4)
    return std::vector<Event>(model.propositions.size());
  return events_of(model.specification.formula, model.propositions.size());
}

std::vector<Predicate> event_predicates(const Model& model) {
  std::vector<Predicate> predicates;
  for (const Event event : events_of(model)) {
    const Predicate& written = model.propositions[predicates.size()].predicate;
    predicates.push_back(event.value ? written : opposite_of(written));
  }
  return predicates;
}

std::optional<Model> by_events(const Model& model) {
  const std::vector<Event> events = events_of(model);
  std::optional<Model> turned;
  for (std::size_t p = 0; p < events.size(); ++p) {
    const auto& [name, predicate] = model.propositions[p];
    if (events[p].value ||
        std::ranges::count(model.propositions, negated_name(name), &Proposition::name) > 0)
      continue;
    if (!turned) turned = model;
    turned->propositions[p] = {negated_name(name), opposite_of(predicate)};
    negate_in(turned->specification.formula, p);
  }
  return turned;
}

std::string negated_name(const std::string& name) {
  if (name.starts_with('!')) {
    std::string rest = name.substr(1);
    if (is_bracketed(rest)) return rest.substr(1, rest.size() - 2);
    if (spell(rest) == rest) return rest;
  }
  return spell(name) == name ? "!" + name : "!(" + name + ")";
}

}  // namespace dodona::reach::detail

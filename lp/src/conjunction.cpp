#include <algorithm>
#include <utility>

#include <dodona/lp/conjunction.hpp>

namespace dodona::lp {
namespace {

/// Whether `strong` is `weak`, or a parallel row that is at least as tight.
bool implies(const Conditions& table, Condition strong, Condition weak) {
  if (strong == weak) return true;
  if (!table.is_literal(strong) || !table.is_literal(weak)) return false;
  const Inequality a = table.inequality(strong);
  const Inequality b = table.inequality(weak);
  return a.normal.data() == b.normal.data() && a.sign == b.sign && a.target() <= b.target();
}

bool implies(const Conditions& table, std::span<const Condition> members, Condition weak) {
  return std::ranges::any_of(members, [&](Condition held) { return implies(table, held, weak); });
}

}  // namespace

bool Conjunction::insert(const Conditions& table, Condition member) {
  if (implies(table, members_, member)) return false;
  std::erase_if(members_, [&](Condition held) { return implies(table, member, held); });
  members_.insert(std::lower_bound(members_.begin(), members_.end(), member), member);
  return true;
}

bool Conjunction::add(const Conditions& table, Condition condition) {
  std::vector<Condition> added;
  table.flatten(condition, added);
  bool changed = false;
  for (const Condition member : added) changed = insert(table, member) || changed;
  return changed;
}

Conjunction Conjunction::with(const Conditions& table, Condition condition) const {
  Conjunction result = *this;
  result.add(table, condition);
  return result;
}

void Conjunction::forget_before(const Conditions& table, std::size_t first_live,
                                std::span<const Condition> domain) {
  for (std::size_t before = 0; before != first_live && !members_.empty();) {
    before = first_live;
    for (const std::span<const Condition> links : {members(), domain}) {
      for (auto link = links.rbegin(); link != links.rend(); ++link) {
        const Conditions::Span span = table.span(*link);
        if (span.first < first_live && first_live < span.end) first_live = span.first;
      }
    }
  }
  std::erase_if(members_, [&](Condition member) {
    return member != never && table.span(member).end <= first_live;
  });
}

void drop_subsumed(const Conditions& table, std::vector<Conjunction>& alternatives) {
  if (alternatives.size() < 2) return;
  // The shortest are the likeliest to contain others, and trying only those keeps this linear.
  constexpr std::size_t most_tried = 32;
  std::sort(alternatives.begin(), alternatives.end(), [](const auto& a, const auto& b) {
    return a.members().size() != b.members().size() ? a.members().size() < b.members().size()
                                                    : a < b;
  });
  alternatives.erase(std::unique(alternatives.begin(), alternatives.end()), alternatives.end());

  const auto within = [&](const Conjunction& inner, const Conjunction& outer) {
    return std::ranges::all_of(
        outer.members(), [&](Condition member) { return implies(table, inner.members(), member); });
  };
  std::vector<Conjunction> wide;
  std::vector<Conjunction> rest;
  for (Conjunction& next : alternatives) {
    if (std::ranges::any_of(wide, [&](const auto& held) { return within(next, held); })) continue;
    std::erase_if(wide, [&](const Conjunction& held) { return within(held, next); });
    (wide.size() < most_tried ? wide : rest).push_back(std::move(next));
  }
  alternatives = std::move(wide);
  std::move(rest.begin(), rest.end(), std::back_inserter(alternatives));
}

}  // namespace dodona::lp

#include <algorithm>
#include <utility>

#include <dodona/arrangement/farkas.hpp>
#include <dodona/core/detail/stopwatch.hpp>

namespace dodona::arrangement {
namespace {

void collect_literals(const lp::Conditions& table, lp::Condition condition,
                      std::set<lp::Condition>& found) {
  if (table.is_literal(condition)) found.insert(condition.negated() ? !condition : condition);
  for (const lp::Condition part : table.parts(condition)) collect_literals(table, part, found);
}

}  // namespace

Farkas::Farkas(const Arrangement& arrangement, FarkasOptions options)
    : arrangement_(&arrangement),
      options_(std::move(options)),
      oracle_(arrangement.table(), options_.backend, options_.milp.stop) {}

Effort Farkas::work() const {
  Effort total = effort_;
  total.lps = oracle_.work().lp_solves();
  return total;
}

bool Farkas::admits(lp::Region region, const Literals& more) {
  for (const lp::Condition condition : more) region.add(oracle_.table(), condition);
  return oracle_.settle(region);
}

const Farkas::Profile& Farkas::profile(const lp::Region& region, dd::Remaining remaining) {
  if (!std::ranges::equal(profiled_for_, remaining.variables)) {
    profiled_for_.assign(remaining.variables.begin(), remaining.variables.end());
    profiles_.clear();
  }
  const auto [entry, added] =
      profiles_.try_emplace(Literals(region.members().begin(), region.members().end()));
  Profile& profile = entry->second;
  if (!added) return profile;

  const lp::Conditions& table = oracle_.table();
  const auto can_take = [&](lp::Condition side) {
    lp::Region narrowed = region;
    narrowed.add(table, side);
    if (!oracle_.settle(narrowed)) return false;
    Literals suffix;
    for (const dd::Variable variable : remaining.variables) {
      for (const bool value : {false, true}) {
        const lp::Condition taken = arrangement_->side(variable, value);
        if (table.clearance(taken, narrowed.witness()) >= 0) suffix.push_back(taken);
      }
    }
    profile.samples.insert(std::move(suffix));
    return true;
  };
  for (const dd::Variable variable : remaining.variables) {
    const lp::Condition predicate = arrangement_->side(variable, true);
    const bool can_hold = can_take(predicate);
    const bool can_fail = can_take(!predicate);
    (can_hold && can_fail ? profile.open : profile.forced)
        .push_back(can_hold ? predicate : !predicate);
  }
  return profile;
}

/// Nodes differ if they force different sides, or if one refuses a suffix of the other. With at
/// most one variable open, the forced sides say everything.
std::optional<bool> Farkas::filter(const lp::Region& a, const lp::Region& b,
                                   dd::Remaining remaining) {
  const Profile& first = profile(a, remaining);
  const Profile& second = profile(b, remaining);
  if (first.forced != second.forced || first.open != second.open) return false;
  const auto admits_all = [&](const lp::Region& region, const Profile& other) {
    return std::ranges::all_of(other.samples,
                               [&](const Literals& suffix) { return admits(region, suffix); });
  };
  if (!admits_all(a, second) || !admits_all(b, first)) return false;
  return first.open.size() <= 1 ? std::optional(true) : std::nullopt;
}

/// The MILP compares polytopes, so disjunctions are multiplied out. Nothing if that gives too many.
std::optional<std::vector<Farkas::Literals>> Farkas::convex_pieces(const lp::Region& region,
                                                                   const Literals& forced) {
  constexpr std::size_t most_pieces = 4;
  const lp::Conditions& table = oracle_.table();
  std::vector<Literals> pending{{region.members().begin(), region.members().end()}};
  for (const lp::Condition side : forced) table.flatten(side, pending.front());
  std::vector<Literals> pieces;
  while (!pending.empty()) {
    if (pieces.size() + pending.size() > most_pieces) return std::nullopt;
    Literals next = std::move(pending.back());
    pending.pop_back();
    const auto choice =
        std::ranges::find_if(next, [&](lp::Condition one) { return !table.is_literal(one); });
    if (choice == next.end()) {
      pieces.push_back(std::move(next));
      continue;
    }
    const Literals parts = table.parts(*choice);
    next.erase(choice);
    for (const lp::Condition part : parts) {
      table.flatten(part, pending.emplace_back(next));
      if (!oracle_.satisfiable(pending.back())) pending.pop_back();
    }
  }
  return pieces;
}

/// Whether each of `pieces` has no assignment of `open` that some one piece of `by` lacks.
bool Farkas::covered(const std::vector<Literals>& pieces, const std::vector<Literals>& by,
                     const Literals& open) {
  return std::ranges::all_of(pieces, [&](const Literals& piece) {
    return std::ranges::any_of(by, [&](const Literals& other) {
      if (options_.milp.stop.stop_requested()) return false;
      const lp::Distinction found = lp::distinguish(oracle_, piece, other, open, options_.milp);
      effort_ += {.milps = open.empty() ? 0U : 1U,
                  .branch_nodes = found.nodes,
                  .inconclusive = found.outcome == lp::Distinction::Outcome::unknown ? 1U : 0U,
                  .milp_seconds = found.milp_seconds};
      return found.outcome == lp::Distinction::Outcome::none;
    });
  });
}

std::size_t Farkas::hash(const lp::Region& region, dd::Remaining remaining) {
  if (!options_.filters) return 0;
  const dodona::detail::Stopwatch watch;
  const std::size_t key = dd::EqualStates::hash(profile(region, remaining).forced);
  effort_.filter_seconds += watch.seconds();
  return key;
}

bool Farkas::isomorphic(const lp::Region& a, const lp::Region& b, dd::Remaining remaining) {
  Profile shared;
  if (options_.filters) {
    const dodona::detail::Stopwatch watch;
    const std::optional<bool> settled = filter(a, b, remaining);
    effort_ += {.filtered = settled ? 1U : 0U, .filter_seconds = watch.seconds()};
    if (settled) return *settled;
    shared = profile(a, remaining);
  } else {
    for (const dd::Variable variable : remaining.variables)
      shared.open.push_back(arrangement_->side(variable, true));
  }
  // Nodes that agree on every half-space of a compound predicate agree on the predicate.
  std::set<lp::Condition> half_spaces;
  for (const lp::Condition predicate : shared.open)
    collect_literals(oracle_.table(), predicate, half_spaces);
  const Literals open(half_spaces.begin(), half_spaces.end());
  const auto first = convex_pieces(a, shared.forced);
  const auto second = convex_pieces(b, shared.forced);
  return first && second && covered(*first, *second, open) && covered(*second, *first, open);
}

}  // namespace dodona::arrangement

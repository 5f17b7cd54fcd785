#include <algorithm>
#include <cmath>
#include <map>

#include <dodona/reach/detail/invariant.hpp>
#include <dodona/star/design.hpp>

#include "../graph/margins.hpp"

namespace dodona::star {

std::optional<Margin> margin(const reach::Model& model, const std::stop_token& stop) {
  const auto clauses = reach::detail::clauses_of(model.specification.formula);
  if (!clauses) return std::nullopt;
  const reach::Model plain = reach::detail::with_a_proposition_each(model, *clauses);
  reach::SolverJudge judge;
  std::map<std::pair<std::size_t, reach::ModeId>, std::vector<detail::Margins>> pieces;
  detail::Peak peak(*judge.table(), SIZE_MAX, stop);
  const auto look = [&](const reach::Snapshot& set) {
    for (std::size_t p = 0; p < clauses->size(); ++p) {
      if (!(*clauses)[p].steps.contains(set.step)) continue;
      const auto [known, added] = pieces.try_emplace({p, set.mode});
      if (added) known->second = detail::convex_pieces(plain.propositions[p].predicate, set.mode);
      for (const detail::Margins& piece : known->second) peak.add(set, piece);
    }
  };
  const reach::ReachGraph graph =
      reach::unfold(plain, judge, {.stop = stop, .observe = look, .shortcuts = true});
  const detail::Peak::Height deepest = peak.height();
  Margin found{0 - deepest.value, deepest.attained};
  if (graph.unlisted && std::ranges::min(graph.unlisted->distances) < found.value)
    found = {std::ranges::min(graph.unlisted->distances), false};
  if (graph.horizon < model.steps || !std::isfinite(found.value)) return std::nullopt;
  return found;
}

}  // namespace dodona::star

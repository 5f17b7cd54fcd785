#include "race.hpp"

namespace dodona::problems::detail {

Chosen race(const Entrant& favourite, const std::function<std::vector<Entrant>()>& rivals,
            std::size_t first_round, const dd::BuildOptions& options) {
  constexpr std::size_t growth = 4;
  constexpr std::size_t share = 3;  // On average a rival then adds a fifth to the favourite's time.
  std::optional<std::vector<Entrant>> entered;
  std::optional<Chosen> winner;
  const auto hold_round = [&](std::size_t nodes) {
    if (!entered) entered = rivals();
    dd::BuildOptions own = options;
    own.max_nodes = nodes;
    for (auto rival = entered->begin(); rival != entered->end() && !winner; ++rival) {
      dd::Built built = rival->build(own);
      if (built.complete()) winner = {std::move(built), rival->ordering};
    }
  };

  dodona::detail::Budget budget({.stop = options.stop}, options.account);
  dd::BuildOptions watched = options.charged_to(budget);
  std::size_t round = first_round;
  watched.progress = [&](const dd::Progress& now) {
    if (options.progress) options.progress(now);
    for (; round < std::min(now.nodes, options.max_nodes) && !winner; round *= growth)
      hold_round(round / share);
    if (winner) budget.stop();
  };
  dd::Built built = favourite.build(watched);
  if (!winner && built.outcome == dd::Outcome::node_limit) hold_round(options.max_nodes);
  return winner ? std::move(*winner) : Chosen{std::move(built), favourite.ordering};
}

}  // namespace dodona::problems::detail

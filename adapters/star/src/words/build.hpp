#pragma once

#include "../graph/unfolding.hpp"

/// From an unfolding to its words.
namespace dodona::star::detail {

using dodona::detail::Allowance;
using dodona::detail::Budget;

/// A result that has single steps as its variables, and no words yet.
Characterization over_steps(Unfolding unfolding);

/// Such a result with its words, over the windows that `options` names. It gets none if its
/// unfolding was stopped before the step that is `needed`.
Characterization with_words(Characterization result, const Options& options, reach::Step needed);

/// Gives a result from unfolding, whose windows have been set since, the graph that reads those.
/// The graph that it had is left untouched. `budget` is as for windowed_graph.
void read_windows(Characterization& result, dodona::detail::Budget* budget = nullptr);

/// Builds the words of the result's graph, and finds those that violate.
void find_words(Characterization& result, const Options& options);

/// Gives an incomplete result a word of `steps`, which is the same over single steps.
void add_word(Characterization& result, const Characterization& steps, const dd::Word& word);

/// Puts complete words, of the default order and equivalence, as `options` asks.
void rearrange(Characterization& result, const Options& options);

}  // namespace dodona::star::detail

#pragma once

#include <functional>
#include <memory>

#include <dodona/star/characterize.hpp>

/// From a model to its words: unfolding gives a result that has single steps as its variables and
/// no words, and building gives it windows and words.
namespace dodona::star::detail {

/// characterize(), with nothing beyond the samples, and the middle of each range.
Characterization characterize_samples(reach::Model model, const Options& options);

/// Takes a result from unfolding to one with words.
using Build = std::function<Characterization(const Characterization& steps)>;

/// Unfolds, and builds the words if that has got as far as `unfolding` allows. By default that is
/// over the windows that `options` names.
Characterization unfold_and_build(std::shared_ptr<const reach::Model> model, const Options& options,
                                  reach::UnfoldOptions unfolding, const Build& build = {});

/// Gives a result from unfolding, whose windows have been set since, the graph that reads those.
/// The graph that it had is left untouched. `budget` is as for windowed_graph.
void read_windows(Characterization& result, dodona::detail::Budget* budget = nullptr);

/// Builds the words of the result's graph, and finds those that violate.
void find_words(Characterization& result, const Options& options);

/// Puts complete words, of the default order and equivalence, as `options` asks.
void rearrange(Characterization& result, const Options& options);

}  // namespace dodona::star::detail

#pragma once

#include <cstddef>
#include <cstdint>

/// Every number by which a builder is chosen, in the order in which they come into play. They count
/// nodes, questions and operations, so the choice is the same on any machine. No choice changes a
/// complete diagram.
namespace dodona::arrangement::detail::plan {

// 1. Several paths are followed together, which visits every word. If the paths are few, that is
//    only a trial, after which they are taken one by one.

inline constexpr double few_paths = 5'000;
inline constexpr std::size_t trial_nodes = 20'000;
inline constexpr std::size_t trial_nodes_a_junction = 16;  ///< For a long graph with few words.

// 2. One path is walked, until an estimate finds its words to be many. Most walks are over before
//    an estimate would have paid for itself, so there is a glance first and a closer look later.

inline constexpr double few_words = 20'000;
inline constexpr std::uint64_t glance_after = 2'000;
inline constexpr std::size_t glance_prefixes = 2;
inline constexpr double glance_error = 10;           ///< As a factor.
inline constexpr std::uint64_t look_after = 40'000;  ///< The least that `few_words` take.
inline constexpr std::size_t look_prefixes = 8;
inline constexpr std::uint64_t many_after = 160'000;  ///< By now they are many, whatever it said.

// 3. It is then covered, for as long as that has cost little beside a whole walk, or finds words
//    for fewer operations. Otherwise it is walked to the end.

inline constexpr std::size_t most_tableau_entries = std::size_t{1} << 22U;  ///< Beyond, it is slow.
inline constexpr std::uint64_t first_cubes = 16;  ///< Enough to tell what one costs.
inline constexpr double trial_share = 0.25;       ///< The most that a cover which is given up adds.
// An estimate from few prefixes is often too low, so before the cover is given up it is made again
// from ever more, at a small part of a walk's cost.
inline constexpr std::size_t look_growth = 4;
inline constexpr double least_last_prefixes = 128;
inline constexpr std::size_t most_prefixes = 2'048;
inline constexpr double words_a_prefix = 500;

// 4. If a limit ends the build with no violation, a short walk looks for one. So does a walk over
//    the first steps alone, which may also run while the later ones unfold.

inline constexpr std::uint64_t rescue_questions = 50'000;
/// In place of those after any limit but that on nodes, since such a run does not repeat anyway.
inline constexpr double rescue_seconds = 0.25;
inline constexpr std::size_t first_steps_effort = 2'000;  ///< In nodes, and in questions.
inline constexpr std::size_t effort_a_variable = 4;       ///< Enough for one word, and a second.
/// The steps that such walks may unfold again, besides half of those unfolded so far.
inline constexpr std::size_t steps_unfolded_again = 64;

// 5. Windows that are chosen for the user begin with one for each proposition. The steps are tried
//    next, and then ever more windows. This work is counted in operations.
inline constexpr double operations_for_windows = 1e10;  ///< About two seconds.
inline constexpr double share_of_time_limit = 0.8;  ///< The verdict and the files need the rest.
inline constexpr double share_for_steps = 0.4;      ///< Of all that work.
inline constexpr double share_for_a_try = 0.75;     ///< Of what is left of it.
inline constexpr double windows_growth = 1.5;

// 6. An overview stands in for words that take long.
inline constexpr double overview_after_seconds = 1;
inline constexpr std::size_t most_overview_windows = 12;  ///< Once a specification has cut them.
inline constexpr double operations_for_overview = 1e10;

}  // namespace dodona::arrangement::detail::plan

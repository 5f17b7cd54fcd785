#pragma once

#include <optional>
#include <vector>

#include <dodona/star/characterize.hpp>

/// Questions about the violating words of a result. A step is unsafe in a word if any proposition
/// is true at it, or, where one is named by its position, that one. A window counts as one step,
/// its first. The propositions are those of by_events, so for `G p` it is unsafe where p fails.
namespace dodona::star {

using PropositionFilter = std::optional<std::size_t>;

enum class Extreme {
  longest,             ///< The most unsafe steps.
  longest_contiguous,  ///< The longest run of consecutive unsafe steps.
  fewest,              ///< The fewest unsafe steps.
  earliest,            ///< Unsafe at the earliest step.
  latest,              ///< Unsafe at the latest step.
  most_excursions      ///< The most separate runs of unsafe steps.
};

struct Scored {
  dd::Word word;
  std::size_t score = 0;  ///< A number of steps or runs, or a step.
};

/// The counterexample that is extreme in that way, found on the diagram with no LP.
std::optional<Scored> find(const Characterization& result, Extreme extreme,
                           PropositionFilter only = {});

/// The steps that are unsafe in every violation; none if there is no violation.
std::vector<reach::Step> always_unsafe(const Characterization& result, PropositionFilter only = {});

/// The unsafe steps of one word, in rising order.
std::vector<reach::Step> unsafe_steps(const Characterization& result, const dd::Word& word,
                                      PropositionFilter only = {});

/// Past this many words, a list of them says less than an overview.
inline constexpr std::size_t few_words = 32;

/// A result at a glance: its words over a few windows, which the specification may cut across.
/// Their propositions are those of by_events.
struct Overview {
  std::vector<Window> windows;
  dd::Diagram violating;  ///< The window words that some violating word has.
  dd::Diagram safe;       ///< Those that some other word has.
};

/// Its windows follow the runs of steps. It is never made from part of the words: an incomplete
/// result gives that of Characterization::overview, if it has one. Nothing for many propositions.
std::optional<Overview> overview(const Characterization& result);
/// The words of the result that give `word` to the windows of `view`.
dd::Diagram words_behind(const Characterization& result, const Overview& view,
                         const dd::Word& word);

/// The best violating execution by some measure.
struct Best {
  dd::Word word;
  reach::Execution execution;
  double value = 0;
  /// False if the search was stopped, or if a solver's optimum could not be confirmed.
  bool proved = true;
  reach::Reading where{};  ///< For the deepest only.
};

/// The execution that goes furthest into a proposition. The value is in the constraints' own units:
/// for a conjunction the least of its margins, and for a disjunction the greatest.
std::optional<Best> deepest(const Characterization& result, PropositionFilter only = {},
                            const std::stop_token& stop = {});

/// The centre of the largest box of perturbations that stays within the initial and input sets, on
/// one path and in one convex piece of one word. The value is its radius: each initial value and
/// input may move by that share of half its range.
std::optional<Best> most_robust(const Characterization& result, const std::stop_token& stop = {});

}  // namespace dodona::star

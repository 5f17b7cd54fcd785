#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <dodona/star/characterize.hpp>

/// For one design beside another.
namespace dodona::star {

/// How far a model is from breaking an invariant, in the constraints' own units: its closest
/// approach, or else minus its deepest depth.
struct Margin {
  double value = 0;
  bool attained = true;  ///< If not, the margin is at least that.
};

/// Nothing unless the specification is an invariant, or if `stop` fires first.
std::optional<Margin> margin(const reach::Model& model, const std::stop_token& stop = {});

/// Two sets of words, over the same variables.
struct Difference {
  dd::Diagram both;
  dd::Diagram only_first;
  dd::Diagram only_second;
};

/// The words of two results over the same windows. A window that a side lacks is 0 there.
struct Alignment {
  std::vector<Window> windows;  ///< Of Comparison::propositions.
  Difference words;
  Difference violating;
};

struct Comparison {
  /// A way of failing that only the second has.
  struct Novelty {
    dd::Word aligned;  ///< Among `finest.violating.only_second`.
    dd::Word word;     ///< The same, among the second result's own.
    reach::Execution execution;
  };

  std::vector<std::string> propositions;
  /// By steps, or if a result has windows, by the finest windows that both can be put in.
  Alignment finest;
  /// By a few windows, if that has more words than a table can show.
  std::optional<Alignment> overview{};
  std::optional<Novelty> novelty{};
  /// Whether both are complete and free of doubt. If not, a word may only seem to be missing.
  bool complete = true;
  std::vector<std::string> warnings{};
  /// Of the first and the second, where the result knows how deep it goes or how near it comes.
  std::array<std::optional<Margin>, 2> margins{};
};

/// Matches variables by the name of their proposition, and by step. Throws InputError if the
/// sampling times differ.
Comparison compare(const Characterization& first, const Characterization& second);

}  // namespace dodona::star

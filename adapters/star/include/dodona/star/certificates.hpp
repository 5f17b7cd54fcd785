#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dodona/dd/cube.hpp>
#include <dodona/lp/lemma.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::star {

/// Evidence that a result's words are exactly those of its model.
struct Certificates {
  struct Witness {
    dd::Word word;
    reach::Execution execution;
  };

  /// All the words of one path, in place of a witness for each.
  struct Cover {
    /// Each word of `cube` has an execution near `point`, which is in the unit box of the basis.
    struct Part {
      dd::Cube cube;
      lp::Point point;
    };

    reach::Path path;
    std::vector<Part> parts{};
    std::vector<dd::Cube> nogoods{};  ///< A lemma excludes each.
  };

  std::vector<Witness> witnesses;
  /// A member with the code 2i + 2 is the condition called names[i], and 2i + 3 is its negation.
  std::vector<lp::Lemma> lemmas;
  /// Multipliers that bound each row over initial and input sets that are not boxes.
  std::vector<std::vector<double>> bounds;

  /// Hashes of the conditions' contents, and of the row that each of `bounds` is for.
  std::vector<std::uint64_t> names{};
  std::vector<std::uint64_t> bound_names{};
  /// As in format 1: there are no names, and all goes by the order in which unfolding makes it.
  bool positional = false;
  std::vector<Cover> covers{};
  /// Lemmas follow the very steps of unfolding, and this rises whenever a release changes those.
  static constexpr std::size_t current_edition = 3;
  std::size_t edition = current_edition;
};

/// Past this many words, certificates hold cubes, unless the model has thousands of paths.
inline constexpr std::size_t most_witnesses = 1000;

/// A witness for each word or a cover and, for a complete result, lemmas that exclude all others.
/// Nothing if `stop` fires first. What cannot be proved is left out, and verify() then says so.
std::optional<Certificates> certify(const Characterization& result,
                                    const std::stop_token& stop = {});

/// The same, and if a second derivation does not bear the result out, marks it as in doubt.
std::optional<Certificates> certify_or_doubt(Characterization& result,
                                             const std::stop_token& stop = {});

struct Verification {
  std::vector<std::string> faults;
  /// Bits that a witness gives only within rounding, as on a borderline or an equality.
  std::size_t close_calls = 0;
  /// Whether the distance of each closest approach was found again. If not, they are not claimed.
  bool closest_confirmed = false;
  /// The result was decided and its listing stopped, so only the verdict is checked, and no word.
  bool verdict_only = false;

  [[nodiscard]] bool sound() const { return faults.empty(); }
};

/// Derives the constraints from the model by a second method, and checks by arithmetic alone that
/// every word has an execution and, if the result claims to be complete, that no execution has
/// another word. A violation needs an execution that owes nothing to a tolerance, and `holds` needs
/// the gaps to be free of violations. Lemmas of another edition are made afresh, and then checked.
Verification verify(const Characterization& result, const Certificates& certificates);

}  // namespace dodona::star

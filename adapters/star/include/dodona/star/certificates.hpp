#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dodona/lp/lemma.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::star {

/// Evidence that a result's words are exactly those of its model.
struct Certificates {
  struct Witness {
    dd::Word word;
    reach::Execution execution;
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
};

/// A witness for each word and, for a complete result, lemmas that exclude all others. Nothing if
/// `stop` fires first.
std::optional<Certificates> certify(const Characterization& result,
                                    const std::stop_token& stop = {});

struct Verification {
  std::vector<std::string> faults;
  /// Bits that a witness gives only within rounding, as on a borderline or an equality.
  std::size_t close_calls = 0;

  [[nodiscard]] bool sound() const { return faults.empty(); }
};

/// Derives the constraints from the model by a second method, and checks by arithmetic alone that
/// every word has an execution and, if the result claims to be complete, that no execution has
/// another word.
Verification verify(const Characterization& result, const Certificates& certificates);

}  // namespace dodona::star

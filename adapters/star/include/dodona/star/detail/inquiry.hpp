#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <dodona/star/characterize.hpp>

/// Many questions to one result at once, as the program and the Python package ask them.
namespace dodona::star::detail {

struct Questions {
  /// How many words get an execution when nothing else is asked.
  enum class Listing { none, a_screenful, all };

  std::optional<std::string> spec;
  WindowChoice windows;
  std::optional<std::string> pattern;
  std::optional<std::string> proposition;
  std::set<std::string> named;  ///< Such as "longest".
  std::size_t samples = 0;
  std::uint64_t seed = 0;
  Listing listing = Listing::none;

  [[nodiscard]] bool any() const { return !named.empty() || samples > 0; }
};

struct Answer {
  std::string name;
  dd::Word word;
  reach::Execution execution;
  std::vector<reach::Step> unsafe_steps;
  std::map<std::string, double> figures;
  /// For the deepest: the values there of what its proposition constrains.
  std::vector<std::pair<reach::Expression, double>> quantities{};
};

struct Inquiry {
  Characterization result;  ///< Under the specification and the windows that were asked for.
  Characterization scope;   ///< Its words that fit the pattern.
  std::vector<Answer> answers{};
  std::vector<std::string> unanswered{};
  std::optional<std::vector<reach::Step>> always_unsafe{};
  std::vector<std::string> warnings{};
  bool complete = true;  ///< If not, a search was stopped.
};

Inquiry inquire(Characterization result, const Questions& questions,
                const std::stop_token& stop = {});

}  // namespace dodona::star::detail

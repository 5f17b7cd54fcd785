#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dodona/reach/sources.hpp>
#include <dodona/star/design.hpp>

/// Why a model fails, or how far it is from failing.
namespace dodona::star {

/// The least scale at which a violation is possible: none is below `low`, and one is at `high`.
struct Scale {
  double low = 0;
  std::optional<double> high{};  ///< Nothing if none was found.

  /// Whether the two agree to three digits. If not, a search was cut short.
  [[nodiscard]] bool exact() const { return high && *high - low <= 1e-3 * std::max(*high, 1.0); }
};

struct Explanation {
  struct Source {
    reach::Uncertainty what;
    Scale limit;  ///< For scaling it alone.
    /// By how much the deepest execution's depth falls when it is put back to nominal.
    std::optional<double> share{};
  };
  /// A violating word of `result`, with the execution that has it at the least scale.
  struct Way {
    dd::Word word;
    Scale scale;
    reach::Execution execution;
  };
  struct Trials {
    std::size_t runs = 0;
    std::size_t violating = 0;
    double at_most = 1;  ///< With 95 % confidence, the true share is no more.
  };

  /// It has the verdict, and few words: by windows, if the steps have many.
  Characterization result;
  std::optional<Margin> margin{};  ///< Minus the depth, for an invariant.
  Scale scale{};
  std::vector<Source> sources{};
  /// The minimal sets of sources that can violate with all others nominal, the smallest first.
  std::vector<std::vector<std::size_t>> causes{};
  std::vector<Way> ways{};  ///< The mildest first.
  std::optional<Trials> random{};
  bool complete = true;  ///< If not, the result's warnings say what is missing.
};

/// All figures are those of the samples of `result.model`. Throws as characterize() does.
Explanation explain(reach::Model model, const Options& options = {}, std::uint64_t seed = 0);

/// That of all sources together.
Scale least_scale(const reach::Model& model, const std::stop_token& stop = {});

/// For any formula, the least robustness of an execution: by how much all constraints could be
/// moved against the formula before it fails. For an invariant that is margin().
std::optional<Margin> robustness(const reach::Model& model, const std::stop_token& stop = {});

}  // namespace dodona::star

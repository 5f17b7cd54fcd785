#pragma once

#include <array>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include <dodona/star/queries.hpp>

/// The geometry behind a picture of a result, with no drawing in it.
namespace dodona::star {

using Polygon = std::vector<std::array<double, 2>>;

/// A quantity that the propositions constrain.
struct Quantity {
  struct Level {
    std::size_t proposition = 0;
    double value = 0;
  };

  reach::Expression expression;
  std::vector<Level> thresholds{};
  /// Its range at each of Portrait::steps that some execution reaches. Where an invariant or a
  /// guard is a disjunction, it is an outer bound.
  std::vector<lp::Interval> band{};
  /// Bounds in dense time, over equal parts of the steps, for a result that speaks of that.
  std::vector<lp::Interval> dense_band{};
  bool held = false;  ///< It is a controller's signal, and keeps its value from step to step.
  std::optional<lp::Interval> limits{};
  std::vector<std::vector<lp::Interval>> mode_bands{};  ///< As `dense_band`, for a timed claim.
};

struct Projection {
  struct Set {
    reach::Step step;
    reach::ModeId mode;
    Polygon outline;
  };
  struct Zone {
    std::size_t proposition = 0;
    Polygon outline;
  };

  std::array<reach::Expression, 2> axes;
  std::array<lp::Interval, 2> view{};
  std::vector<Set> sets{};
  bool all_sets = true;  ///< False if they were thinned out.
  /// The pieces, within the view, of the propositions that depend on the two axes alone.
  std::vector<Zone> zones{};
};

/// One word, with an execution of it.
struct Specimen {
  dd::Word word;
  std::vector<std::string> distinctions{};  ///< Such as "longest".
  reach::Execution execution{};
  std::optional<double> depth{};  ///< How far this execution goes into a proposition.
  /// At Portrait::steps until it blocks: each quantity, then the two axes if there is a projection.
  std::vector<std::vector<double>> series{};
  /// If it stands for a word of the overview. After a stop, the result may not have its own word.
  std::optional<dd::Word> window_word{};
};

struct Portrait {
  std::vector<reach::Step> steps;  ///< All of them, or on a long horizon some and every variable's.
  std::vector<Quantity> quantities;
  bool all_quantities = true;
  std::optional<Projection> projection;  ///< None for a model with one state.
  /// Every word if they fit, and otherwise the extremes and a uniform sample.
  std::vector<Specimen> specimens;
  /// After this step a hull stands in for some paths, and the bands are outer bounds.
  std::optional<reach::Step> outer_after{};
  std::optional<Overview> overview{};  ///< For more than a few words.
  bool hurried = false;  ///< A stop has cut it: bands may end early, and parts be missing.
};

struct PortraitOptions {
  /// By default the first constrained quantity, against another state.
  std::optional<std::array<reach::Expression, 2>> axes{};
  std::size_t most_words = 300;
  std::size_t most_numbers = 150'000;  ///< In all specimens together.
  std::uint64_t seed = 0;
  /// Once it fires, the work gets half a second more, or up to three for the words of the overview.
  std::stop_token stop{};
};

Portrait portray(const Characterization& given, const PortraitOptions& options = {});

}  // namespace dodona::star

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/arrangement/cells.hpp>
#include <dodona/reach/claim.hpp>
#include <dodona/reach/reach_graph.hpp>

/// The complete characterization of how a linear or hybrid system meets a specification, after
/// Goyal, Bergman and Duggirala.
namespace dodona::star {

/// An ordering to build in, and what to do with the diagram afterwards.
struct OrderChoice {
  enum class Then { keep, sift, best };
  std::function<dd::Order(std::size_t)> ordering = dd::DefaultOrder{};
  Then then = Then::keep;
};

/// From a value of --order: default, middle-first, middle-first:N, random, reverse, sift, best, or
/// a list such as 3,2,1. Throws InputError on any other.
OrderChoice parse_order(std::string_view text, std::uint64_t seed = 0);

/// How the steps at which a proposition can hold are divided into windows. A window is one
/// variable, true if the proposition holds at some step of it. The propositions are those of
/// by_events.
struct WindowChoice {
  enum class Kind {
    steps,
    runs,
    groups,
    listed,
    automatic  ///< The finest that a fixed amount of work completes, which may be the steps.
  };
  Kind kind = Kind::steps;
  std::size_t groups = 1;
  std::vector<reach::StepRange> listed{};  ///< Rising and disjoint.
};

/// From a value of --windows: auto, runs, a number of groups, or a list such as 0-100,101-500.
/// Throws InputError on any other.
WindowChoice parse_windows(std::string_view text);

/// A proposition over some steps.
struct Window {
  std::size_t proposition = 0;
  reach::Step first;
  reach::Step last;

  friend bool operator==(const Window&, const Window&) = default;
};

struct Characterization;
enum class Verdict { holds, violated, unknown };

struct Options : arrangement::Options {
  OrderChoice order{};
  /// Called at each step while constraints are propagated, which comes before the build.
  std::function<void(reach::Step)> on_step{};

  WindowChoice windows{};
  /// Keeps only the executions whose word over those windows fits this pattern, such as "1?0".
  std::optional<std::string> match{};
  /// Windows, counted from 0, that are then split into their steps.
  std::vector<std::size_t> refine{};
  /// If set, a violation is looked for while the steps unfold, and this gets the step that shows
  /// one.
  std::function<void(reach::Step)> on_violation{};
  /// If the words take more than about a second, this gets a complete result over a few windows. It
  /// is called from another thread, while the work goes on.
  std::function<void(const Characterization&)> on_overview{};

  /// What the verdict is to cover besides the samples. That needs an invariant.
  reach::Scope scope{};
  /// Whether to look between the samples, for a moment, if they hold.
  bool between_samples = true;

  /// Gets the verdict of the samples, if that is known before the words are listed.
  std::function<void(Verdict)> on_verdict{};
  /// Lists no more words than the verdict needs, if they are not few.
  bool verdict_only = false;
  /// The words say where each proposition's event occurs, as they always do under windows.
  bool by_events = false;
};

std::string_view to_string(Verdict verdict);
Verdict verdict_of(const reach::Claim& claim);

/// What ended the work early, if anything did: a dd::Outcome, with two causes that no builder has.
enum class Limit { none, stopped, nodes, reach_graph, memory };
std::string_view to_string(Limit limit);

namespace detail {
struct Unfolding;
Limit limit_of(dd::Outcome outcome, const dd::BuildOptions& options);
}  // namespace detail

/// How near a proposition comes to the value that the specification does not want of it, where it
/// never takes that value.
struct Approach {
  reach::Reading where;
  bool unwanted = true;   ///< That value.
  double distance = 0;    ///< In the constraints' own units.
  bool attained = true;   ///< If not, no execution comes nearer, and perhaps none so near.
  bool or_later = false;  ///< A hull has bounded the distance, and does not tell the step.
};

/// How far an execution can go into a proposition at one step, or into its negation if by_events
/// takes that.
struct Depth {
  reach::Reading where;
  double value = 0;      ///< In the constraints' own units.
  bool attained = true;  ///< If not, none goes further, and perhaps none so far.
};

struct Characterization {
  std::shared_ptr<const reach::Model> model;
  /// The question that `violating` answers: the model's, unless decide() has put another.
  reach::Specification specification;
  /// Variable i of the diagrams, sorted by step and then by proposition.
  std::vector<reach::Reading> variables;
  dd::Diagram words;
  dd::Diagram violating;

  /// After a limit the words are real, but there may be more, and steps past `horizon` are unread.
  Limit limit = Limit::none;
  reach::Step horizon;
  std::uint64_t borderline = 0;
  std::vector<std::string> warnings;

  arrangement::Statistics statistics;
  double seconds = 0;
  /// Null in a result that was loaded from a file.
  std::shared_ptr<const reach::ReachGraph> graph;

  /// Those of `borderline` that the arithmetic could not settle. No `holds` rests on one.
  std::uint64_t unsettled = 0;
  /// For a continuous model whose own specification holds.
  std::vector<Approach> approaches{};
  /// After a limit: the model has at most this many words.
  std::optional<dd::Count> count_at_most{};
  /// For each variable, the last step of its window. Empty if every window is one step.
  std::vector<reach::Step> last_steps{};
  /// Only executions that give these windows these values are described.
  std::vector<std::pair<Window, bool>> only{};
  /// Where a proposition's value rests on what is `unsettled`. No `violated` rests on one.
  std::vector<Window> doubtful{};
  /// By rising step, over all executions. There are none if `only` leaves some out.
  std::vector<Depth> depths{};
  /// After a limit: a complete result over a few windows, if there was time for one.
  std::shared_ptr<const Characterization> overview{};
  /// If a scope or a range asks more than the samples show, the verdict is this one's. The model
  /// then has the middle of each range or, if the claim is violated, is one that shows that.
  std::optional<reach::Claim> claim{};
  /// The same claim in dense time, where the verdict is `holds` and does not cover that itself.
  std::optional<reach::Claim> between_samples{};
  /// What it was built from. Null in a result that was loaded from a file.
  std::shared_ptr<const detail::Unfolding> unfolding{};
  /// Every word that would violate is ruled out, whether or not the others are all listed.
  bool decided = false;

  [[nodiscard]] Window window(dd::Variable variable) const {
    const reach::Reading first = variables.at(variable);
    return {first.proposition, first.step, last_steps.empty() ? first.step : last_steps[variable]};
  }

  [[nodiscard]] bool complete() const { return limit == Limit::none; }
  /// Whether it is a hybrid model's in dense time. It then has a verdict, and no words.
  [[nodiscard]] bool timed() const { return claim && claim->timed; }
  [[nodiscard]] Verdict verdict() const {
    if (timed()) return verdict_of(*claim);
    if (!violating.empty()) return Verdict::violated;
    if (claim && claim->status != reach::Claim::Status::holds) return Verdict::unknown;
    return (complete() || decided) && unsettled == 0 && only.empty() ? Verdict::holds
                                                                     : Verdict::unknown;
  }
  /// Such as "p@3", or "p@3-5" for a window.
  [[nodiscard]] std::string label(dd::Variable variable) const { return label(window(variable)); }
  [[nodiscard]] std::string label(const Window& window) const;
  /// The greatest of `depths` in a window that is made of the result's own.
  [[nodiscard]] std::optional<Depth> depth_in(const Window& window) const;
};

/// Every word of the model. Throws InputError if the model or the order is not valid, or if the
/// scope does not apply to it.
Characterization characterize(reach::Model model, const Options& options = {});

/// The same words under another formula. LPs are needed only to confirm a `holds` inside the gaps,
/// or a violation among borderline words. Throws reach::OutOfScope if the formula reads a step or a
/// proposition that the result does not cover.
Characterization decide(Characterization result, std::string_view formula,
                        const Origin& origin = {});

/// The same result with variables for where each proposition does what the specification watches
/// for. One that must hold, as p in `G p`, gives way to its negation, which is called "!p".
/// Windows, depths and queries are about these.
Characterization by_events(const Characterization& result);

/// The result of by_events over coarser windows, with no new build. Throws InputError if a listed
/// window would split one of the result's.
Characterization windowed(Characterization result, const WindowChoice& windows);

/// The result cut down to `words`, which must be some of its own.
Characterization narrowed(Characterization result, const dd::Diagram& words);

}  // namespace dodona::star

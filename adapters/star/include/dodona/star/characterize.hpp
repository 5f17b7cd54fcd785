#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/arrangement/cells.hpp>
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

struct Options : arrangement::Options {
  OrderChoice order{};
  /// Called at each step while constraints are propagated, which comes before the build.
  std::function<void(reach::Step)> on_step{};
};

enum class Verdict { holds, violated, unknown };
std::string_view to_string(Verdict verdict);

/// What ended the work early, if anything did.
enum class Limit { none, stopped, nodes, reach_graph };
std::string_view to_string(Limit limit);

/// How near a proposition comes to the value that the specification does not want of it, where it
/// never takes that value.
struct Approach {
  reach::Reading where;
  bool unwanted = true;   ///< That value.
  double distance = 0;    ///< In the constraints' own units.
  bool attained = true;   ///< If not, no execution comes nearer, and perhaps none so near.
  bool or_later = false;  ///< A hull has bounded the distance, and does not tell the step.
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

  [[nodiscard]] bool complete() const { return limit == Limit::none; }
  [[nodiscard]] Verdict verdict() const {
    if (!violating.empty()) return Verdict::violated;
    return complete() && unsettled == 0 ? Verdict::holds : Verdict::unknown;
  }
  /// Such as "p@3".
  [[nodiscard]] std::string label(dd::Variable variable) const;
};

/// Every word of the model. Throws InputError if the model or the order is not valid.
Characterization characterize(reach::Model model, const Options& options = {});

/// The same words under another formula, with no LP. Throws reach::OutOfScope if it reads a step or
/// a proposition that the result does not cover.
Characterization decide(Characterization result, std::string_view formula,
                        const Origin& origin = {});

/// The result cut down to `words`, which must be some of its own.
Characterization narrowed(Characterization result, const dd::Diagram& words);

}  // namespace dodona::star

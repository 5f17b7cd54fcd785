#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "../flow/image.hpp"
#include "../model/jumps.hpp"

namespace dodona::reach::detail {

/// Shows that no proposition can hold from some states on, without following their paths. A box is
/// carried through a mode as a zonotope, so it grows only at jumps; all that leaves it by one
/// transition, at whatever step, enters the next mode as one box at the earliest of those steps.
/// Only what enters a sink, which has no way out, is divided by its steps if need be.
class Hulls {
public:
  struct Entry {
    ModeId mode;
    Step step;
    Box box;
  };

  /// `model` has no outputs left in its predicates. `source` is any image of it. If `tight`, work
  /// goes into the distances too, though never into another answer.
  Hulls(const Model& model, const JumpRules& rules, Image::Ref source, std::stop_token stop,
        bool tight);

  [[nodiscard]] bool is_sink(ModeId mode) const { return rules_.outgoing(mode).empty(); }
  /// Around the values of `image` at `step`. Its shape follows that many basis variables.
  [[nodiscard]] Box box_of(const Image& image, Step step, std::size_t columns) const;
  /// Whether nothing can hold for executions that are in `entries`, which are sorted by mode. Each
  /// step of a box takes one from `budget`, and the answer is no once that is used up.
  bool safe(std::span<const Entry> entries, std::size_t& budget);
  /// Whether nothing can hold after `step` for any execution, even if the modes switched freely.
  /// `columns` is as for box_of.
  bool safe_however_they_switch(Step step, std::size_t columns);
  /// About all that was found safe.
  [[nodiscard]] const std::optional<Unlisted>& unlisted() const { return unlisted_; }

private:
  /// For each transition, all that takes it, by rising step.
  using Exits = std::map<std::size_t, std::vector<Entry>>;
  /// One try, and what it has seen so far.
  struct Trial {
    std::size_t& budget;
    bool tighten;
    Unlisted seen;
  };

  /// Nothing unless they are safe as one hull.
  std::optional<Unlisted> attempt(std::span<const Entry> entries, std::size_t& budget,
                                  bool tighten);
  /// The same for entries to a sink, in as many parts as that takes.
  bool divide(std::span<const Entry> entries, Trial& trial);
  /// Adds to the trial what is known of safe entries: `whole`, or better figures from their halves.
  void record(std::span<const Entry> entries, const Unlisted& whole, Trial& trial);

  bool clear_of_propositions(const Box& box, ModeId mode, Step step, Unlisted& seen) const;
  void take_transitions(const Box& box, ModeId mode, Step step, Exits& exits) const;
  void cross_faces(const Box& before, const Box& landed, ModeId mode, Step step,
                   Exits& exits) const;
  bool follow(Entry entry, Exits& exits, Trial& trial);

  const Model& model_;
  const JumpRules& rules_;
  Image::Ref source_;
  std::stop_token stop_;
  bool tight_;
  Box inputs_;  ///< The input set's box, with no bound on the states.
  std::vector<std::optional<Step>> last_read_;  ///< By proposition.
  Step last_;
  std::optional<Unlisted> unlisted_;
  /// Under free switching, for the steps after each. They begin where nothing can hold any more.
  std::optional<std::vector<Unlisted>> switching_;
};

}  // namespace dodona::reach::detail

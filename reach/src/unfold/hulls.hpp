#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "box.hpp"
#include "moves.hpp"

namespace dodona::reach::detail {

/// Shows that no proposition can hold from some states on, without following their paths. A box is
/// carried through a mode as a zonotope, so it grows only at jumps; all that leaves it by one
/// transition, at whatever step, enters the next mode as one box at the earliest of those steps.
class Hulls {
public:
  struct Entry {
    ModeId mode;
    Box box;
  };

  /// `model` has no outputs left in its predicates. `source` is any image of it.
  Hulls(const Model& model, Mover& mover, Image::Ref source, std::stop_token stop);

  /// Around the values of `image` at `step`.
  [[nodiscard]] Box box_of(const Image& image, Step step) const;

  /// Whether nothing can hold for executions that are in `entries` at `step`. Each step of a box
  /// takes one from `budget`, and the answer is no once that is used up.
  bool safe(std::span<const Entry> entries, Step step, std::size_t& budget);
  /// About all that was found safe.
  [[nodiscard]] const std::optional<Unlisted>& unlisted() const { return unlisted_; }

private:
  using Agenda = std::multimap<Step, Entry>;
  /// For each transition, the earliest step at which it is taken, and all that takes it.
  using Exits = std::map<std::size_t, std::pair<Step, Box>>;

  bool clear_of_propositions(const Box& box, ModeId mode, Step step, Unlisted& seen) const;
  void take_transitions(const Box& box, ModeId mode, Step step, Exits& exits) const;
  void cross_faces(const Box& before, const Box& landed, ModeId mode, Step step,
                   Exits& exits) const;
  bool follow(const Entry& entry, Step step, std::size_t& budget, Exits& exits, Unlisted& seen);

  const Model& model_;
  Mover& mover_;
  Image::Ref source_;
  std::stop_token stop_;
  Box inputs_;  ///< The input set's box, with no bound on the states.
  std::vector<std::optional<Step>> last_read_;  ///< By proposition.
  Step last_;
  std::optional<Unlisted> unlisted_;
};

}  // namespace dodona::reach::detail

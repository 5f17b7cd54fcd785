#pragma once

#include <span>

#include "../hulls/hulls.hpp"
#include "places.hpp"

namespace dodona::reach::detail {

/// Decides when to try hulls, and on which places. It counts steps and never time, so that a
/// verifier makes the same choices.
class Pruner {
public:
  Pruner(const Model& model, const Basis& basis, Hulls hulls)
      : model_(model), basis_(basis), hulls_(std::move(hulls)) {}

  /// Marks those of the places at `step` that it finds safe.
  void prune(std::vector<Place>& places, Step step);
  [[nodiscard]] const std::optional<Unlisted>& unlisted() const { return hulls_.unlisted(); }

private:
  /// When hulls are next tried on one kind of place. Both are in steps of one place.
  struct Schedule {
    std::size_t exact_work = 0;
    std::size_t next_attempt = 0;
  };

  void prune(std::vector<Place*> places, Step step, Schedule& schedule);
  /// Tries them together, and then in halves.
  void try_together(std::span<Place*> places, std::span<const Hulls::Entry> entries);

  const Model& model_;
  const Basis& basis_;
  Hulls hulls_;
  /// Apart, since a steady stream of safe places in sinks says nothing for the others.
  Schedule in_sinks_;
  Schedule elsewhere_;
  std::size_t budget_ = 0;
};

}  // namespace dodona::reach::detail

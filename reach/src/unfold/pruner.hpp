#pragma once

#include <span>

#include "hulls.hpp"
#include "places.hpp"

namespace dodona::reach::detail {

/// Decides when to try hulls, and on which places. It counts steps and never time, so that a
/// verifier makes the same choices.
class Pruner {
public:
  Pruner(const Model& model, Mover& mover, Image::Ref source, std::stop_token stop)
      : model_(model), hulls_(model, mover, std::move(source), std::move(stop)) {}

  /// Marks those of the places at `step` that it finds safe.
  void prune(std::vector<Place>& places, Step step);
  [[nodiscard]] const std::optional<Unlisted>& unlisted() const { return hulls_.unlisted(); }

private:
  /// Tries them together, and then in halves.
  void try_together(std::span<Place*> places, std::span<const Box> boxes, Step step);

  const Model& model_;
  Hulls hulls_;
  std::size_t exact_work_ = 0;  ///< In steps of one place.
  std::size_t next_attempt_ = 0;
  std::size_t budget_ = 0;
};

}  // namespace dodona::reach::detail

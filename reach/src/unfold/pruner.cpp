#include "pruner.hpp"

#include <algorithm>

namespace dodona::reach::detail {

void Pruner::prune(std::vector<Place>& places, Step step) {
  constexpr std::size_t few_places = 32;  // These cost little, and their paths are worth having.
  constexpr std::size_t most_states = 400;
  constexpr std::size_t passes_granted = 16;
  std::size_t sets = 0;
  for (const Place& place : places) sets += place.sets.size();
  exact_work_ += sets;
  if (sets <= few_places || exact_work_ < next_attempt_ || model_.states.size() > most_states)
    return;

  std::vector<Place*> live;
  for (Place& place : places) {
    if (place.image) live.push_back(&place);
  }
  std::ranges::stable_sort(live, {}, &Place::mode);
  std::vector<Box> boxes;
  for (const Place* place : live) {
    Box& box = boxes.emplace_back(hulls_.box_of(*place->image, step));
    if (step > 0) box.narrow(model_.modes[place->mode].invariant, place->mode);
  }
  // A step of a hull moves a vector for each state, and a step of a place only a few.
  const std::size_t dearer = 1 + model_.states.size() / 16;
  const std::size_t granted = (passes_granted * (model_.steps - step + 64) + exact_work_) / dearer;
  budget_ = granted;
  try_together(live, boxes, step);
  const bool gained = std::ranges::any_of(places, &Place::safe);
  next_attempt_ = exact_work_ + (gained ? 0 : exact_work_ / 4 + (granted - budget_) * dearer);
}

void Pruner::try_together(std::span<Place*> places, std::span<const Box> boxes, Step step) {
  if (places.empty() || budget_ < places.size()) return;
  budget_ -= places.size();
  std::vector<Hulls::Entry> entries;
  std::size_t half = places.size() / 2;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (entries.empty() || entries.back().mode != places[i]->mode) {
      if (!entries.empty()) half = i;
      entries.push_back({places[i]->mode, boxes[i]});
    }
    entries.back().box.join(boxes[i]);
  }
  if (hulls_.safe(entries, step, budget_)) {
    for (Place* place : places) place->safe = true;
  } else if (places.size() > 1) {
    try_together(places.subspan(half), boxes.subspan(half), step);
    try_together(places.first(half), boxes.first(half), step);
  }
}

}  // namespace dodona::reach::detail

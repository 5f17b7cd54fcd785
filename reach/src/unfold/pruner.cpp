#include "pruner.hpp"

#include <algorithm>

namespace dodona::reach::detail {

void Pruner::prune(std::vector<Place>& places, Step step) {
  constexpr std::size_t few_places = 32;  // These cost little, and their paths are worth having.
  constexpr std::size_t most_states = 400;
  std::size_t sets = 0;
  for (const Place& place : places) {
    sets += place.sets.size();
    (place.image && hulls_.is_sink(place.mode) ? in_sinks_ : elsewhere_).exact_work +=
        place.sets.size();
  }
  if (sets <= few_places || model_.states.size() > most_states) return;

  for (Schedule* schedule : {&elsewhere_, &in_sinks_}) {
    if (schedule->exact_work < schedule->next_attempt) continue;
    std::vector<Place*> due;
    for (Place& place : places) {
      if (place.image && hulls_.is_sink(place.mode) == (schedule == &in_sinks_))
        due.push_back(&place);
    }
    if (!due.empty()) prune(std::move(due), step, *schedule);
  }
  // Those hulls know the guards, and are closer where they succeed.
  const auto is_open = [](const Place& place) { return place.image && !place.safe; };
  if (std::ranges::any_of(places, is_open) &&
      hulls_.safe_however_they_switch(step, basis_.initial().columns())) {
    for (Place& place : places) place.safe = true;
  }
}

void Pruner::prune(std::vector<Place*> places, Step step, Schedule& schedule) {
  constexpr std::size_t passes_granted = 16;
  std::ranges::stable_sort(places, {}, &Place::mode);
  std::vector<Hulls::Entry> entries;
  for (const Place* place : places) {
    Box box = hulls_.box_of(*place->image, step, basis_.initial().columns());
    if (step > 0) box.narrow(model_.modes[place->mode].invariant, place->mode);
    entries.push_back({place->mode, step, std::move(box)});
  }
  // A step of a hull moves a vector for each state, and a step of a place only a few.
  const std::size_t dearer = 1 + model_.states.size() / 16;
  const std::size_t granted =
      (passes_granted * (model_.steps - step + 64) + schedule.exact_work) / dearer;
  budget_ = granted;
  try_together(places, entries);

  // Places in a sink do not multiply, so they can wait until they have cost as much as a hull.
  const bool gained = std::ranges::any_of(places, &Place::safe);
  const std::size_t spent = (granted - budget_) * dearer;
  schedule.next_attempt = schedule.exact_work + (!gained ? schedule.exact_work / 4 + spent
                                                 : &schedule == &in_sinks_ ? spent
                                                                           : 0);
}

void Pruner::try_together(std::span<Place*> places, std::span<const Hulls::Entry> entries) {
  if (budget_ < places.size()) return;
  budget_ -= places.size();
  if (hulls_.safe(entries, budget_)) {
    for (Place* place : places) place->safe = true;
  } else if (places.size() > 1) {
    const auto last_mode = std::ranges::find(entries, entries.back().mode, &Hulls::Entry::mode);
    const std::size_t half = last_mode == entries.begin()
                                 ? places.size() / 2
                                 : static_cast<std::size_t>(last_mode - entries.begin());
    try_together(places.subspan(half), entries.subspan(half));
    try_together(places.first(half), entries.first(half));
  }
}

}  // namespace dodona::reach::detail

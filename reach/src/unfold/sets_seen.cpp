#include "sets_seen.hpp"

namespace dodona::reach::detail {

Snapshot SetsSeen::snapshot(const Place& place, Step step,
                            std::span<const std::size_t> possible) const {
  const auto form = [this, &place, step](const Expression& value) {
    return place.image->form(model.expand(value), step);
  };
  const auto range = [this, &place, step](const Expression& value) {
    return value.uses(Symbol::Kind::output) ? place.image->range(model.expand(value), step)
                                            : place.image->range(value, step);
  };
  return {step, place.mode, place.junction, place.sets, form, range, {}, &basis, possible};
}

void SetsSeen::keep(const Place& place, Step step, std::vector<std::size_t> possible,
                    std::span<const lp::Condition> ties) {
  size_ += place.image->footprint() + size_of_a_set * place.sets.size();
  if (size_ > most_kept) return kept_.clear();
  ties = ties.subspan(std::exchange(ties_, ties.size()));
  kept_.push_back({place, step, std::move(possible), {ties.begin(), ties.end()}});
}

void SetsSeen::revisit(lp::Conditions& table, const std::function<bool(const Snapshot&)>& observe) {
  const std::scoped_lock lock(mutex_);
  Cuts cuts(model, basis, table);
  for (const auto& [place, step, possible, new_ties] : kept_) {
    for (const lp::Condition one : new_ties) cuts.add(one);
    Snapshot set = snapshot(place, step, possible);
    set.all_cuts = [&cuts, at = step] { return cuts.up_to(at); };
    set.domain = set.all_cuts();
    if (!observe(set)) return;
  }
}

}  // namespace dodona::reach::detail

#include "margins.hpp"

#include <algorithm>
#include <cmath>

#include <dodona/core/stopped.hpp>
#include <dodona/lp/optimize.hpp>
#include <dodona/lp/tolerances.hpp>

namespace dodona::star::detail {

double margin_bound(const reach::Snapshot& set, const Margins& margins) {
  double bound = HUGE_VAL;
  for (const reach::Expression& margin : margins) {
    const lp::Range range = set.range(margin);
    bound = std::min(bound, range.center + range.radius);
  }
  return bound;
}

void Peak::add(const reach::Snapshot& set, const Margins& margins, bool exact) {
  constexpr std::size_t most_waiting = 1000;  // Each holds its forms.
  const double bound = margin_bound(set, margins);
  if (bound <= best_.value) return;
  if (const bool plain = is_plain(set, margins); plain || !exact || margins.empty()) {
    best_ = {bound, set.step, plain};
    if (plain && keeps_points_) {
      const lp::Form form = set.form(margins[0]);
      best_.point.resize(form.first);
      for (const double size : form.coefficients)
        best_.point.push_back(size > 0 ? 1 : size < 0 ? -1 : 0);
    }
    return;
  }
  Candidate candidate{bound, set.step, {}, {}};
  for (const reach::Expression& margin : margins) candidate.margins.push_back(set.form(margin));
  const std::span<const lp::Condition> cuts = set.all_cuts();
  for (const lp::Conjunction& part : set.sets) {
    candidate.members.assign(cuts.begin(), cuts.end());
    candidate.members.insert(candidate.members.end(), part.members().begin(), part.members().end());
    table_->has_definitions() ? waiting_.push_back(candidate) : search(candidate);
  }
  if (waiting_.size() > most_waiting) height();
}

Peak::Height Peak::height() {
  std::ranges::make_heap(waiting_, {}, &Candidate::bound);
  while (!waiting_.empty() && waiting_.front().bound > best_.value) {
    std::ranges::pop_heap(waiting_, {}, &Candidate::bound);
    Candidate& highest = waiting_.back();
    if (std::exchange(highest.tight, true)) {
      search(highest);
      waiting_.pop_back();
      continue;
    }
    const auto relaxed = lp::maximize(*table_, highest.members, highest.margins);
    if (relaxed && relaxed->proved) highest.bound = std::min(highest.bound, relaxed->value);
    std::ranges::push_heap(waiting_, {}, &Candidate::bound);
  }
  waiting_.clear();
  return best_;
}

void Peak::search(const Candidate& candidate) {
  const auto objective = [&](std::span<const lp::Condition> cell) {
    if (lps_left_ == 0 || stop_.stop_requested()) throw Stopped{};
    --lps_left_;
    return lp::maximize(*table_, cell, candidate.margins);
  };
  try {
    if (const auto top = lp::best_cell(*table_, candidate.members, objective, best_.value))
      best_ = {std::min(top->value, candidate.bound), candidate.step, true, top->point};
  } catch (const Stopped&) {
    if (candidate.bound > best_.value) best_ = {candidate.bound, candidate.step, false};
  }
}

bool is_plain(const reach::Snapshot& set, const Margins& margins) {
  return margins.size() == 1 && set.domain.empty() && set.sets.front().members().empty() &&
         set.all_cuts().empty();
}

}  // namespace dodona::star::detail

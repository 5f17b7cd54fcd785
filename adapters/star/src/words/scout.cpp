#include "scout.hpp"

#include <algorithm>

#include <dodona/core/deadline.hpp>

namespace dodona::star::detail {

void Scout::try_next(const std::stop_token& stop) {
  constexpr std::size_t spare_nodes = 1000;
  const std::size_t variables = std::min(steps_.size(), 2 * tried_ + 1);
  Options quick{{.backend = options_.backend, .builder = arrangement::Builder::walk}};
  quick.build = {.max_nodes = 4 * variables + spare_nodes, .stop = stop};
  quick.windows = options_.windows;
  Characterization early =
      characterize_up_to(model_, quick, {.stop = stop, .horizon = steps_[variables - 1]});
  if (!early.violating.empty()) found_ = std::move(early);
  tried_ = variables;
}

void Scout::keep_up(reach::Step step) {
  constexpr double moment = 0.1;
  const bool last = step == model_->steps;
  while (!found_ && !options_.match && tried_ < steps_.size() &&
         (last || 2 * tried_ < steps_.size()) && spent_ <= moment + watch_.seconds() / 4) {
    const double before = watch_.seconds();
    try_next(Deadline(moment + 2 * (before - spent_), options_.build.stop).token());
    spent_ += watch_.seconds() - before;
    if (found_) options_.on_violation(found_->horizon);
  }
}

std::optional<Characterization> Scout::search(double seconds) {
  const Deadline deadline(seconds);
  while (!found_ && !options_.match && tried_ < steps_.size() && !deadline.token().stop_requested())
    try_next(deadline.token());
  return found_;
}

}  // namespace dodona::star::detail

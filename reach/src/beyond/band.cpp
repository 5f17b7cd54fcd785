#include <algorithm>
#include <cmath>

#include "../bounds/pacer.hpp"
#include "../bounds/support_bound.hpp"

namespace dodona::reach {

std::optional<std::vector<lp::Interval>> dense_band(const Model& model, const Expression& quantity,
                                                    std::size_t parts,
                                                    const std::stop_token& stop) {
  constexpr std::uint64_t a_moment = 3'000'000'000;
  constexpr double precision = 1.0 / 256;  // About a pixel.
  if (!model.updates.empty() || model.hybrid()) return std::nullopt;
  detail::Effort effort({stop, a_moment});
  // A result in dense time may have cut the steps of its source, and narrowed their sets.
  Model asked = model.written && !model.input_schedule.empty() ? model.written->model() : model;
  asked.written = model.written;
  detail::OuterModel outer = detail::outer_of(asked, 1);
  outer.model.overhang = 0;
  outer.model.set_unsafe(
      {Predicate::Kind::any,
       {Predicate::at_most_zero(quantity.times(-1)), Predicate::at_most_zero(quantity)}});
  try {
    detail::Workbench bench(outer, {.dense = true}, effort);
    const double end = bench.problem.last_moment();
    const detail::Trace trace = detail::Pacer(bench, end).trace(end, precision);
    const detail::SupportBound above(trace, bench.problem.pieces[0].margins, {1});
    const detail::SupportBound below(trace, bench.problem.pieces[1].margins, {1});
    std::vector<lp::Interval> band(parts, {HUGE_VAL, -HUGE_VAL});
    const double width = bench.problem.steps / static_cast<double>(parts);
    for (double part = 0; lp::Interval & side : band) {
      trace.each_span(part * width, std::min((part + 1) * width, end), [&](double from, double to) {
        side = {std::min(side.low, -below.over(from, to)),
                std::max(side.high, above.over(from, to))};
        return true;
      });
      ++part;
    }
    return band;
  } catch (const Stopped&) {
    return std::nullopt;
  } catch (const detail::OutOfReach&) {
    return std::nullopt;
  }
}

}  // namespace dodona::reach

#include "polyline.hpp"

#include <algorithm>
#include <cmath>

namespace dodona::reach::detail {

double Polyline::Segment::at(double x) const {
  return std::lerp(left, right, (x - from) / (to - from));
}

void Polyline::extend(double to, double left, double right) {
  const double from = end();
  segments_.push_back({from, to, left, right, area_});
  const double area = (to - from) * (left / 2 + right / 2);
  area_ += area;
  bulk_ += std::abs(area);
}

std::vector<Polyline::Segment>::const_iterator Polyline::find(double x) const {
  return std::ranges::upper_bound(segments_.begin(), segments_.end() - 1, x, {}, &Segment::to);
}

double Polyline::integral(double x) const {
  if (x <= 0) return 0;
  const Segment& last = segment_at(x);
  return last.area_before + (x - last.from) * (last.left / 2 + last.at(x) / 2);
}

lp::Interval Polyline::range(double from, double to) const {
  if (to <= 0) return {};
  auto segment = find(from);
  const double first = from < 0 ? 0 : segment->at(from);
  lp::Interval range{first, first};
  for (; segment != segments_.end() && segment->from < to; ++segment) {
    const double left = segment->at(std::max(from, segment->from));
    const double right = segment->at(std::min(to, segment->to));
    range = {std::min({range.low, left, right}), std::max({range.high, left, right})};
  }
  return range;
}

}  // namespace dodona::reach::detail

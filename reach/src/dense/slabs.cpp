#include "slabs.hpp"

#include <algorithm>
#include <utility>

namespace dodona::reach::detail {

Slab Slab::above(const Eigen::RowVectorXd& function, bool strictly) {
  Slab slab{function};
  const double constant = std::exchange(slab.row(function.size() - 1), 0);
  const auto first = std::ranges::find_if(slab.row, [](double entry) { return entry != 0; });
  const bool rising = first == slab.row.end() || *first > 0;
  if (!rising) slab.row = -slab.row;
  (rising ? slab.side.low : slab.side.high) = rising ? 0 - constant : constant;
  slab.strict.at(rising ? 0 : 1) = strictly;
  return slab;
}

Region& Region::add(const Slab& slab) {
  auto own = std::ranges::find_if(slabs, [&](const Slab& one) { return one.row == slab.row; });
  if (own == slabs.end()) own = slabs.insert(own, slab);
  if (slab.side.low >= own->side.low)
    own->strict[0] = slab.strict[0] || (own->strict[0] && slab.side.low == own->side.low);
  if (slab.side.high <= own->side.high)
    own->strict[1] = slab.strict[1] || (own->strict[1] && slab.side.high == own->side.high);
  own->side = {std::max(own->side.low, slab.side.low), std::min(own->side.high, slab.side.high)};
  const auto excludes = [](double low, double high, bool strictly) {
    return low > high || (low == high && strictly);
  };
  empty = empty || excludes(own->side.low, own->side.high, own->strict[0] || own->strict[1]);
  if (own->row.isZero(0)) {
    empty = empty || excludes(own->side.low, 0, own->strict[0]) ||
            excludes(0, own->side.high, own->strict[1]);
    slabs.erase(own);
  }
  return *this;
}

Region& Region::add(const Region& other) {
  for (const Slab& slab : other.slabs) add(slab);
  empty = empty || other.empty;
  return *this;
}

}  // namespace dodona::reach::detail

#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <dodona/lp/region.hpp>

namespace dodona::lp::detail {

/// Sets of conditions known to be infeasible. Each is filed under the member that completed it,
/// which in a fixed order of variables is the member that will complete it again.
class Nogoods {
public:
  void add(Condition last, std::span<const Condition> members) {
    if (filed_.size() <= last.code()) filed_.resize(last.code() + 1);
    Entry entry{{}, pool_.size(), members.size()};
    for (const Condition member : members) entry.signature.add(member);
    pool_.insert(pool_.end(), members.begin(), members.end());
    filed_[last.code()].push_back(entry);
    std::swap(filed_[last.code()].front(), filed_[last.code()].back());
  }

  /// A set filed under `last` that lies within `members`, or nothing.
  std::span<const Condition> find(Condition last, std::span<const Condition> members,
                                  const Signature& signature) {
    if (filed_.size() <= last.code()) return {};
    std::vector<Entry>& entries = filed_[last.code()];
    const auto held = [&](Condition member) {
      return std::find(members.rbegin(), members.rend(), member) != members.rend();
    };
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
      if (!entry->signature.within(signature)) continue;
      const auto nogood = std::span(pool_).subspan(entry->first, entry->size);
      if (!std::ranges::all_of(nogood, held)) continue;
      // Neighbouring prefixes fail for the same reason, so a hit moves forward.
      std::iter_swap(entry, entries.begin() + (entry - entries.begin()) / 4);
      return nogood;
    }
    return {};
  }

private:
  struct Entry {
    Signature signature;
    std::size_t first;
    std::size_t size;
  };

  std::vector<std::vector<Entry>> filed_;
  std::vector<Condition> pool_;
};

}  // namespace dodona::lp::detail

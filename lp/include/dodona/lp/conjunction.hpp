#pragma once

#include <span>
#include <vector>

#include <dodona/lp/conditions.hpp>

namespace dodona::lp {

/// Literals and disjunctions that all hold, in a normal form that lets equal sets be recognised:
/// sorted, with only the tightest of parallel rows.
class Conjunction {
public:
  [[nodiscard]] std::span<const Condition> members() const { return members_; }

  /// Adds `condition`, and says whether that changed anything.
  bool add(const Conditions& table, Condition condition);
  [[nodiscard]] Conjunction with(const Conditions& table, Condition condition) const;

  /// Drops the members that have no bearing, even through others, on the columns from `first_live`.
  /// For a satisfiable conjunction this keeps the values that those columns can take. A member
  /// may also bear on them through `domain`, the conditions that hold besides.
  void forget_before(const Conditions& table, std::size_t first_live,
                     std::span<const Condition> domain = {});

  friend bool operator==(const Conjunction&, const Conjunction&) = default;
  friend bool operator<(const Conjunction& a, const Conjunction& b) {
    return a.members_ < b.members_;
  }

private:
  bool insert(const Conditions& table, Condition member);

  std::vector<Condition> members_;
};

/// Shortens a union of conjunctions, without changing it, by dropping those that lie in another.
void drop_subsumed(const Conditions& table, std::vector<Conjunction>& alternatives);

}  // namespace dodona::lp

#include <algorithm>

#include "cell.hpp"

namespace dodona::lp::detail {
namespace {

class DemandCollector {
public:
  DemandCollector(const Conditions& table, std::span<const double> guide, std::vector<Demand>& into)
      : table_(table), guide_(guide), into_(into) {}

  /// `like` says where the rows come from.
  void require(Condition condition, Demand like) {
    if (table_.is_literal(condition)) {
      like.literal = condition;
      return into_.push_back(like);
    }
    const std::vector<Condition> parts = table_.parts(condition);
    if (table_.kind(condition) == Conditions::Kind::any) {
      like.needed = false;
      return require(std::ranges::max(
                         parts, {}, [&](Condition part) { return table_.clearance(part, guide_); }),
                     like);
    }
    for (const Condition part : parts) require(part, like);
  }

  /// `holds` and `fails` stand for the rows that make `condition` true and false.
  void straddle(Condition condition, Demand holds, Demand fails) {
    if (table_.is_literal(condition)) {
      holds.straddled = fails.straddled = true;
      require(condition, holds);
      return require(!condition, fails);
    }
    if (table_.kind(condition) == Conditions::Kind::any) return straddle(!condition, fails, holds);
    const std::vector<Condition> parts = table_.parts(condition);
    const Condition turning =
        std::ranges::min(parts, {}, [&](Condition part) { return table_.clearance(part, guide_); });
    for (const Condition part : parts) {
      if (part != turning) require(part, holds);
    }
    fails.needed = false;
    straddle(turning, holds, fails);
  }

private:
  const Conditions& table_;
  std::span<const double> guide_;
  std::vector<Demand>& into_;
};

}  // namespace

std::optional<std::size_t> collect_demands(const Conditions& table,
                                           std::span<const Condition> domain,
                                           std::span<const Condition> predicates,
                                           std::string_view pattern, std::span<const double> guide,
                                           std::vector<Demand>& demands) {
  demands.clear();
  DemandCollector collector(table, guide, demands);
  for (const Condition member : domain) {
    if (member == never) return Demand::of_domain;
    collector.require(member, {});
  }
  for (std::size_t i = 0; i < predicates.size(); ++i) {
    const bool value = pattern[i] == '1';
    if (predicates[i].is_constant()) {
      if (pattern[i] != (predicates[i] == always ? '1' : '0')) return i;
    } else if (pattern[i] == '?') {
      collector.straddle(predicates[i], {{}, i, true}, {{}, i, false});
    } else {
      collector.require(value ? predicates[i] : !predicates[i], {{}, i, value});
    }
  }
  return std::nullopt;
}

}  // namespace dodona::lp::detail

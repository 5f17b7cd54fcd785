#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <boost/smart_ptr/intrusive_ref_counter.hpp>

#include <dodona/lp/conditions.hpp>
#include <dodona/lp/detail/tableau.hpp>

namespace dodona::lp {
namespace detail {

/// A point, with the tableau that found it. Descendants share it for as long as it satisfies them.
struct Solution : boost::intrusive_ref_counter<Solution> {
  Tableau tableau;
};

/// A child mostly replaces one with the same solution, which then needs no atomic counting.
class SolutionRef {
public:
  SolutionRef() = default;
  explicit SolutionRef(const Solution* solution) : held_(solution) {}
  SolutionRef(const SolutionRef&) = default;
  SolutionRef(SolutionRef&&) noexcept = default;
  SolutionRef& operator=(const SolutionRef& other) {
    if (this != &other && held_ != other.held_) held_ = other.held_;
    return *this;
  }
  SolutionRef& operator=(SolutionRef&&) noexcept = default;
  ~SolutionRef() = default;

  explicit operator bool() const { return held_ != nullptr; }
  const Solution* operator->() const { return held_.get(); }
  friend bool operator==(const SolutionRef&, const SolutionRef&) = default;

private:
  boost::intrusive_ptr<const Solution> held_;
};

/// A set of conditions as a bit mask: exact for the first 128 codes, and a filter beyond.
struct Signature {
  std::array<std::uint64_t, 2> bits{};

  void add(Condition member) { bits[member.code() / 64 % 2] |= 1ULL << (member.code() % 64); }
  [[nodiscard]] bool within(const Signature& other) const {
    return ((bits[0] & ~other.bits[0]) | (bits[1] & ~other.bits[1])) == 0;
  }
};

class Search;

}  // namespace detail

/// The points of the unit box that meet some conditions, with what an Oracle has learnt about them.
/// To ask about a subset, copy it, add a condition and settle the copy.
class Region {
public:
  void add(const Conditions& table, Condition condition) {
    std::size_t next = members_.size();
    table.flatten(condition, members_);
    for (; next < members_.size(); ++next) signature_.add(members_[next]);
  }

  /// Literals and disjunctions, in order of arrival.
  [[nodiscard]] std::span<const Condition> members() const { return members_; }

  /// A point of the region, once an Oracle has found it feasible.
  [[nodiscard]] std::span<const double> witness() const {
    const detail::SolutionRef& best = chosen_ ? chosen_ : relaxed_;
    return best ? best->tableau.point() : std::span<const double>{};
  }

private:
  friend class detail::Search;

  std::vector<Condition> members_;
  detail::Signature signature_;
  std::size_t settled_ = 0;      ///< The witness meets this many members.
  detail::SolutionRef relaxed_;  ///< Found for the literals alone: where the next LP starts.
  detail::SolutionRef chosen_;   ///< The witness, if it took a choice among disjuncts.
};

}  // namespace dodona::lp

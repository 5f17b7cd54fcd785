#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <tuple>
#include <vector>

#include <dodona/lp/form.hpp>

namespace dodona::lp {

/// A Boolean combination of half-spaces: a handle into a Conditions table. Negation is free.
class Condition {
public:
  /// Always true.
  constexpr Condition() = default;
  constexpr explicit Condition(std::uint32_t code) : code_(code) {}
  static constexpr Condition constant(bool value) { return Condition(value ? 0 : 1); }

  constexpr Condition operator!() const { return Condition(code_ ^ 1U); }
  [[nodiscard]] constexpr std::uint32_t code() const { return code_; }
  [[nodiscard]] constexpr bool negated() const { return (code_ & 1U) != 0; }
  [[nodiscard]] constexpr bool is_constant() const { return code_ < 2; }
  friend constexpr auto operator<=>(Condition, Condition) = default;

private:
  std::uint32_t code_ = 0;
};

inline constexpr Condition always = Condition::constant(true);
inline constexpr Condition never = Condition::constant(false);

/// How a row is meant.
enum class Boundary {
  /// It may be met exactly, as equalities and the faces of a flat set must be.
  firm,
  /// Meeting it only within rounding is borderline.
  open_to_doubt
};

/// sign * normal . x[first...] <= bound, where the magnitudes in `normal` sum to 1.
struct Inequality {
  std::span<const double> normal;
  std::size_t first = 0;
  double sign = 1;
  double bound = 0;
  Boundary boundary = Boundary::open_to_doubt;

  [[nodiscard]] std::size_t end() const { return first + normal.size(); }
  /// The bound less the value at `point`.
  [[nodiscard]] double slack(std::span<const double> point) const;
  /// The bound that a solver is given.
  [[nodiscard]] double target() const;
  /// The slack beyond what a witness needs: negative if `point` is no witness.
  [[nodiscard]] double clearance(std::span<const double> point) const;
};

/// What some conditions make of one column, given those before it: `below` where `argument` is at
/// most 0, and otherwise `above`.
struct Definition {
  std::size_t column = 0;
  Form argument;
  Form below;
  Form above;
  Condition jump{};  ///< If the two differ where `argument` is 0, the row that tells them apart.
};

/// Owns the half-spaces of one problem over the unit box, and their combinations. Equal conditions
/// get equal handles. Handles depend only on the sequence of calls, so certificates can name them.
/// Copies share the coefficients.
class Conditions {
public:
  enum class Kind { constant, literal, all, any };

  /// The columns from `first` up to, but without, `end`.
  struct Span {
    std::size_t first = 0;
    std::size_t end = 0;
  };

  /// For asking what lies inside the gaps. Rows are then one only if they differ by rounding alone,
  /// and a ray needs no margin beyond that, so a gap may be as narrow as tolerance::resolution.
  void make_gapless() { gapless_ = true; }
  [[nodiscard]] bool gapless() const { return gapless_; }

  /// `form <= 0`, whose negation is `form >= gap * radius`. It is a constant if the box decides it.
  Condition at_most_zero(const Form& form, double gap, Boundary boundary);
  Condition all(std::vector<Condition> parts);
  Condition any(std::vector<Condition> parts);

  /// By rising column. It only helps to find points, and stands in for no condition.
  void define(Definition definition);
  [[nodiscard]] bool has_definitions() const { return !definitions_.empty(); }
  [[nodiscard]] bool is_jump(Condition literal) const;
  /// `point`, with each column that has a definition set by that.
  [[nodiscard]] Point completed(std::span<const double> point) const;

  /// One past the last column that a row uses.
  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  /// One past the largest code in use.
  [[nodiscard]] std::size_t code_limit() const { return 2 * entries_.size(); }
  /// The number of coefficients held.
  [[nodiscard]] std::size_t footprint() const { return footprint_; }

  /// The largest error of any row, in half-ranges, up to tolerance::decision.
  [[nodiscard]] double blur() const { return blur_; }

  [[nodiscard]] Kind kind(Condition condition) const {
    const Kind plain = entry(condition).kind;
    return plain == Kind::all && condition.negated() ? Kind::any : plain;
  }
  [[nodiscard]] bool is_literal(Condition condition) const {
    return entry(condition).kind == Kind::literal;
  }
  [[nodiscard]] Inequality inequality(Condition literal) const {
    const Entry& row = entry(literal);
    const std::span<const double> normal(row.coefficients, row.span.end - row.span.first);
    if (!literal.negated()) return {normal, row.span.first, row.sign, row.bound, row.boundary};
    return {normal, row.span.first, -row.sign, -row.bound - row.gap, Boundary::open_to_doubt};
  }
  /// The operands of an `all` or an `any`.
  [[nodiscard]] std::vector<Condition> parts(Condition condition) const;
  [[nodiscard]] Span span(Condition condition) const { return entry(condition).span; }

  /// The coefficients of all its rows, which an evaluation may have to read.
  [[nodiscard]] std::size_t weight(Condition condition) const { return entry(condition).weight; }
  /// Appends the literals and disjunctions whose conjunction `condition` is.
  void flatten(Condition condition, std::vector<Condition>& members) const;
  /// Inequality::clearance, taking the least over an `all` and the greatest over an `any`.
  [[nodiscard]] double clearance(Condition condition, std::span<const double> point) const;

private:
  struct Entry {
    Kind kind = Kind::constant;
    Boundary boundary = Boundary::firm;
    Span span;
    std::size_t normal = 0;
    const double* coefficients = nullptr;  ///< Those of `normal`.
    std::size_t weight = 0;
    double sign = 1;
    double bound = 0;
    double gap = 0;
    std::vector<Condition> parts;
  };

  [[nodiscard]] const Entry& entry(Condition condition) const {
    return entries_[condition.code() / 2];
  }
  Condition add(Entry entry);
  /// How far two rows may differ and still be stored as one.
  [[nodiscard]] double same_row() const;
  /// Sets the entry's normal and sign, storing `unit` unless it, or its opposite, is known.
  void share_normal(std::vector<double> unit, Entry& row);

  std::vector<Entry> entries_ = std::vector<Entry>(1);
  std::vector<std::shared_ptr<const std::vector<double>>> normals_;
  std::multimap<std::tuple<std::size_t, double>, std::size_t> normal_index_;
  std::map<std::tuple<std::size_t, double, Boundary, double>, Condition> row_index_;
  std::map<std::vector<Condition>, Condition> all_index_;
  std::vector<std::shared_ptr<const Definition>> definitions_;
  std::size_t dimension_ = 0;
  std::size_t footprint_ = 0;
  double blur_ = 0;
  bool gapless_ = false;
};

}  // namespace dodona::lp

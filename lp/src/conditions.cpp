#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <dodona/core/detail/hash.hpp>
#include <dodona/lp/conditions.hpp>
#include <dodona/lp/tolerances.hpp>

#include "kernels.hpp"

namespace dodona::lp {
namespace {

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    sum += std::abs((i < a.size() ? a[i] : 0) - (i < b.size() ? b[i] : 0));
  }
  return sum;
}

}  // namespace

double Inequality::slack(std::span<const double> point) const {
  return bound - sign * detail::dot(normal, point.subspan(std::min(first, point.size())));
}

double Inequality::target() const {
  return boundary == Boundary::firm ? bound : bound - tolerance::aim;
}

double Inequality::clearance(std::span<const double> point) const {
  return slack(point) + (boundary == Boundary::firm ? tolerance::decision : -tolerance::decision);
}

double Conditions::same_row() const {
  return gapless_ ? tolerance::resolution / 64 : tolerance::same_row;
}

Condition Conditions::at_most_zero(const Form& form, double gap, Boundary boundary) {
  const Range range = form.range();
  if (const auto decided = range.at_most_zero()) return Condition::constant(*decided);

  const auto nonzero = [](double value) { return value != 0; };
  const auto& all = form.coefficients;
  // A stable system forgets its early inputs, and keeping them would make rows grow with the steps.
  const auto begin =
      std::find_if(all.begin(), all.end(),
                   [&, left = tolerance::negligible * range.radius](double value) mutable {
                     return (left -= std::abs(value)) < 0;
                   });
  std::vector<double> unit(begin, std::find_if(all.rbegin(), all.rend(), nonzero).base());
  for (double& value : unit) value /= range.radius;

  Entry row;
  row.kind = Kind::literal;
  row.boundary = boundary;
  row.span.first = form.first + static_cast<std::size_t>(begin - all.begin());
  // A bound just outside the box was left undecided for rounding, and still touches it.
  row.bound = std::max(-1.0, -form.constant / range.radius);
  row.gap = gap;
  blur_ = std::clamp(form.rounding / range.radius, blur_, tolerance::decision);
  share_normal(std::move(unit), row);
  row.coefficients = normals_[row.normal]->data();
  row.weight = normals_[row.normal]->size();
  row.span.end = row.span.first + row.weight;
  dimension_ = std::max(dimension_, row.span.end);

  const auto key = [&](double bound) { return std::tuple(row.normal, row.sign, boundary, bound); };
  const auto known = row_index_.lower_bound(key(row.bound - same_row()));
  if (known != row_index_.end() && known->first <= key(row.bound + same_row())) {
    return known->second;
  }
  return row_index_[key(row.bound)] = add(row);
}

void Conditions::share_normal(std::vector<double> unit, Entry& row) {
  // Close normals have close fingerprints, so only a narrow band of them needs comparing.
  double fingerprint = 0;
  for (std::size_t i = 0; i < unit.size(); ++i) {
    fingerprint += unit[i] * dodona::detail::scatter(i) / 2;
  }
  row.sign = fingerprint < 0 ? -1 : 1;
  for (double& value : unit) value *= row.sign;
  const auto key = [&](double shift) {
    return std::tuple(row.span.first, std::abs(fingerprint) + shift);
  };
  const auto last = normal_index_.upper_bound(key(same_row()));
  for (auto at = normal_index_.lower_bound(key(-same_row())); at != last; ++at) {
    row.normal = at->second;
    if (distance(*normals_[row.normal], unit) <= same_row()) return;
  }
  row.normal = normals_.size();
  normal_index_.emplace(key(0), row.normal);
  footprint_ += unit.size();
  normals_.push_back(std::make_shared<const std::vector<double>>(std::move(unit)));
}

Condition Conditions::add(Entry entry) {
  entries_.push_back(std::move(entry));
  return Condition(static_cast<std::uint32_t>(code_limit() - 2));
}

Condition Conditions::all(std::vector<Condition> parts) {
  std::erase(parts, always);
  std::sort(parts.begin(), parts.end());
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  if (parts.empty()) return always;
  const auto opposite = [](Condition a, Condition b) { return a == !b; };
  if (parts.front() == never ||
      std::adjacent_find(parts.begin(), parts.end(), opposite) != parts.end()) {
    return never;
  }
  if (parts.size() == 1) return parts.front();
  const auto [known, added] = all_index_.try_emplace(parts);
  if (added) {
    Entry joined;
    joined.kind = Kind::all;
    joined.span = span(parts.front());
    for (const Condition part : parts) {
      joined.weight += weight(part);
      joined.span = {std::min(joined.span.first, span(part).first),
                     std::max(joined.span.end, span(part).end)};
    }
    joined.parts = std::move(parts);
    known->second = add(std::move(joined));
  }
  return known->second;
}

Condition Conditions::any(std::vector<Condition> parts) {
  for (Condition& part : parts) part = !part;
  return !all(std::move(parts));
}

void Conditions::define(Definition definition) {
  dimension_ = std::max(dimension_, definition.column + 1);
  definitions_.push_back(std::make_shared<const Definition>(std::move(definition)));
}

bool Conditions::is_jump(Condition literal) const {
  return std::ranges::any_of(definitions_, [&](const auto& one) { return one->jump == literal; });
}

Point Conditions::completed(std::span<const double> point) const {
  Point whole(point.begin(), point.end());
  if (has_definitions()) whole.resize(std::max(whole.size(), dimension_));
  for (const auto& one : definitions_) {
    const Form& value = one->argument(whole) <= 0 ? one->below : one->above;
    whole[one->column] = std::clamp(value(whole), -1.0, 1.0);
  }
  return whole;
}

std::vector<Condition> Conditions::parts(Condition condition) const {
  std::vector<Condition> result = entry(condition).parts;
  if (condition.negated()) {
    for (Condition& part : result) part = !part;
  }
  return result;
}

void Conditions::flatten(Condition condition, std::vector<Condition>& members) const {
  if (kind(condition) == Kind::all) {
    for (const Condition part : entry(condition).parts) flatten(part, members);
  } else if (condition != always) {
    members.push_back(condition);
  }
}

double Conditions::clearance(Condition condition, std::span<const double> point) const {
  if (is_literal(condition)) return inequality(condition).clearance(point);
  // The constants are the empty `all` and the empty `any`.
  const bool any = condition.negated();
  double result = (any ? -1 : 1) * std::numeric_limits<double>::infinity();
  for (const Condition part : entry(condition).parts) {
    result =
        any ? std::max(result, clearance(!part, point)) : std::min(result, clearance(part, point));
  }
  return result;
}

}  // namespace dodona::lp

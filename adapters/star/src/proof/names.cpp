#include "names.hpp"

#include <cmath>

#include <dodona/core/detail/hash.hpp>

namespace dodona::star::detail {
namespace {

using dodona::detail::mix;

/// Of numbers up to about 1, leaving out the last digits so that any precise derivation agrees.
std::uint64_t hash_of_row(std::span<const double> normal, std::size_t first, double factor) {
  std::uint64_t hash = 1;
  for (std::size_t i = 0; i < normal.size(); ++i) {
    const auto rounded = static_cast<std::uint64_t>(std::llrint(normal[i] * factor * 0x1p40));
    if (rounded != 0) hash = mix(mix(hash, first + i), rounded);
  }
  return hash;
}

std::uint64_t hash_of_literal(const lp::Inequality& row) {
  const std::uint64_t bound =
      hash_of_row({&row.bound, 1}, row.boundary == lp::Boundary::firm ? 1 : 0, 1);
  return mix(mix(hash_of_row(row.normal, row.first, row.sign), bound),
             static_cast<std::uint64_t>(row.boundary));
}

}  // namespace

void Names::catch_up() {
  while (2 * names_.size() < table_.code_limit()) {
    const lp::Condition next(static_cast<std::uint32_t>(2 * names_.size()));
    std::uint64_t name = table_.is_literal(next) ? hash_of_literal(table_.inequality(next)) : 0;
    for (const lp::Condition part : table_.parts(next))
      name += mix(names_[part.code() / 2], part.negated() ? 1 : 2);
    while (!named_.emplace(name, next).second) ++name;
    names_.push_back(name);
  }
}

std::uint64_t Names::of(lp::Condition condition) {
  catch_up();
  return names_[condition.code() / 2];
}

std::optional<lp::Condition> Names::find(std::uint64_t name) {
  catch_up();
  const auto found = named_.find(name);
  return found == named_.end() ? std::nullopt : std::optional(found->second);
}

std::uint64_t name_of_bound(const lp::Conditions& set, std::span<const lp::Condition> cuts,
                            const lp::Form& form) {
  int exponent = 0;
  std::frexp(form.range().radius, &exponent);
  std::uint64_t name = mix(hash_of_row(form.coefficients, form.first, std::ldexp(1.0, -exponent)),
                           static_cast<std::uint64_t>(exponent));
  for (const lp::Condition cut : cuts) {
    if (set.is_literal(cut)) name = mix(name, hash_of_literal(set.inequality(cut)));
  }
  return name;
}

}  // namespace dodona::star::detail

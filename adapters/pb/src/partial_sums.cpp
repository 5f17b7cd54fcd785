#include "partial_sums.hpp"

#include <map>
#include <numeric>

namespace dodona::pb::detail {
namespace {

Normal normal_of(const Row& row) {
  std::map<dd::Variable, Integer> coefficients;
  for (const auto& [coefficient, variable] : row.terms) coefficients[variable] += coefficient;
  Normal normal;
  for (const auto& [variable, coefficient] : coefficients) {
    if (coefficient != 0) normal.terms.push_back({coefficient, variable});
    (coefficient < 0 ? normal.least : normal.most) += coefficient;
  }
  normal.low = std::max(normal.least, row.low.value_or(normal.least));
  normal.high = std::min(normal.most, row.high.value_or(normal.most));
  if (normal.low > normal.least) return normal;
  for (Term& term : normal.terms) term.coefficient = -term.coefficient;
  return {std::move(normal.terms), -normal.most, -normal.least, -normal.high, -normal.low};
}

}  // namespace

std::optional<std::vector<Normal>> normalize(const Program& program) {
  std::vector<Normal> rows;
  for (const Row& row : program.rows) {
    if (std::ranges::any_of(
            row.terms, [&](const Term& term) { return term.variable >= program.variable_count; }))
      throw InputError("a row reads a variable that the program does not have");
    Normal normal = normal_of(row);
    if (normal.low > normal.high) return std::nullopt;
    if (normal.low > normal.least) rows.push_back(std::move(normal));
  }
  return rows;
}

Integer ceiling_of(const std::vector<Normal>& rows) {
  Integer widest;
  for (const Normal& row : rows) widest = std::max(widest, row.most - row.least);
  return widest + 1;
}

Layout lay_out(const std::vector<Normal>& rows, const dd::Order& order) {
  Layout layout;
  for (const Normal& row : rows) {
    const auto level = [&](const Term& term) { return order.level_of(term.variable); };
    const auto [first, last] = std::ranges::minmax_element(row.terms, {}, level);
    layout.places.push_back({0, level(*first), level(*last)});
  }
  std::vector<std::size_t> by_start(rows.size());
  std::iota(by_start.begin(), by_start.end(), 0);
  std::ranges::stable_sort(by_start, {}, [&](std::size_t row) { return layout.places[row].first; });
  for (const bool one_sided : {true, false}) {
    layout.one_sided_slots = layout.slots;
    std::multimap<dd::Level, std::size_t> taken_until;
    for (const std::size_t row : by_start) {
      if (rows[row].one_sided() != one_sided) continue;
      Place& place = layout.places[row];
      const bool free = !taken_until.empty() && taken_until.begin()->first < place.first;
      place.slot = free ? taken_until.extract(taken_until.begin()).mapped() : layout.slots++;
      taken_until.emplace(place.last, place.slot);
    }
  }
  return layout;
}

}  // namespace dodona::pb::detail

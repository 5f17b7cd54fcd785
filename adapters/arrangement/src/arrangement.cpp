#include <algorithm>
#include <utility>

#include <dodona/arrangement/arrangement.hpp>
#include <dodona/lp/optimize.hpp>

namespace dodona::arrangement {
namespace {

constexpr std::array effort_counts{&Effort::filtered, &Effort::lps, &Effort::milps,
                                   &Effort::branch_nodes, &Effort::inconclusive};
constexpr std::array effort_times{&Effort::filter_seconds, &Effort::milp_seconds};

}  // namespace

Arrangement::Arrangement(const lp::Polytope& domain, const std::vector<lp::HalfSpace>& half_spaces,
                         double epsilon)
    : frame_(domain.box) {
  auto table = std::make_shared<lp::Conditions>();
  table->flatten(frame_.inside(*table, domain), domain_);
  for (const auto& [normal, bound] : half_spaces) {
    if (!normal.allFinite() || !std::isfinite(bound))
      throw InputError("a half-space is not finite");
    const lp::Form form = frame_.form(normal, -bound);
    const auto range = domain_.empty() ? std::nullopt : lp::range_over(*table, domain_, form);
    const double gap =
        range ? lp::negation_gap(epsilon, form.range().radius, range->radius()) : epsilon;
    predicates_.push_back(table->at_most_zero(form, gap, lp::Boundary::open_to_doubt));
  }
  table_ = std::move(table);
}

Arrangement::Arrangement(std::shared_ptr<const lp::Conditions> table,
                         std::vector<lp::Condition> domain, std::vector<lp::Condition> predicates)
    : table_(std::move(table)),
      domain_(std::move(domain)),
      predicates_(std::move(predicates)),
      frame_(std::vector<lp::Interval>(table_->dimension(), {-1, 1})) {}

lp::Region Arrangement::root() const {
  lp::Region region;
  for (const lp::Condition condition : domain_) region.add(*table_, condition);
  return region;
}

std::optional<Eigen::VectorXd> Arrangement::point_in(const dd::Word& word) const {
  if (word.size() != variable_count()) return std::nullopt;
  lp::Region cell = root();
  for (dd::Variable variable; variable < word.size(); ++variable)
    cell.add(*table_, side(variable, word[variable]));
  lp::Oracle oracle(*table_);
  const auto point = interior_point(oracle, cell.members());
  return point ? std::optional(frame_.unscale(*point)) : std::nullopt;
}

bool Feasibility::shows_word(const Arrangement& arrangement, const lp::Region& region,
                             dd::Remaining remaining) {
  return std::ranges::all_of(remaining.variables, [&](dd::Variable variable) {
    const auto on = [&](bool value) {
      return arrangement.table().clearance(arrangement.side(variable, value), region.witness()) >=
             0;
    };
    return on(false) || on(true);
  });
}

std::optional<lp::Point> interior_point(lp::Oracle& oracle,
                                        std::span<const lp::Condition> conditions) {
  const lp::Conditions& table = oracle.table();
  // The very centre of a cell with millions of coefficients takes seconds, and adds nothing.
  const double enough = conditions.size() * table.dimension() > 1'000'000 ? 1e-4 : 0.9999;
  const bool convex =
      std::ranges::all_of(conditions, [&](lp::Condition one) { return table.is_literal(one); });
  if (const auto middle = convex ? lp::center(table, conditions, enough) : std::nullopt;
      middle && middle->radius > 0) {
    return middle->point;
  }
  lp::Region region;
  for (const lp::Condition condition : conditions) region.add(table, condition);
  if (!oracle.settle(region)) return std::nullopt;
  const auto middle =
      lp::center(table, lp::cell_around(table, conditions, region.witness()), enough);
  return middle ? middle->point : lp::Point(region.witness().begin(), region.witness().end());
}

Effort& Effort::operator+=(const Effort& other) {
  for (const auto count : effort_counts) this->*count += other.*count;
  for (const auto time : effort_times) this->*time += other.*time;
  return *this;
}

Effort& Effort::operator-=(const Effort& other) {
  for (const auto count : effort_counts) this->*count -= other.*count;
  for (const auto time : effort_times) this->*time -= other.*time;
  return *this;
}

}  // namespace dodona::arrangement

#include "solver.hpp"

#include <algorithm>
#include <cmath>

#include <dodona/core/stopped.hpp>
#include <dodona/lp/tolerances.hpp>

namespace dodona::lp::detail {
namespace {

/// What a solve by Clp costs for each entry of its matrix, as measured.
constexpr std::uint64_t operations_a_clp_entry = 300;

/// Whether Clp gets `row` at once, as one of `rows`. Long rows of a large problem wait until a
/// point violates them.
bool loads_at_once(const Inequality& row, std::size_t rows) {
  constexpr std::size_t short_row = 32;
  constexpr std::size_t small_problem = 100'000;
  return row.normal.size() <= std::max(short_row, small_problem / rows);
}

}  // namespace

Solver::Answer Solver::solve(Question& question, Tableau& tableau, int pivots) {
  Answer answer = Answer::unsettled;
  space_.pivots_left = pivots;
  if (backend_ == Backend::automatic) answer = by_screen(question, tableau);
  ++(answer == Answer::unsettled ? work_.by_clp : work_.by_screen);
  if (answer == Answer::unsettled) answer = by_clp(question, tableau, ClpModel::Method::dual);
  if (answer == Answer::unsettled && objective_ != Objective::none) {
    model_.reset();
    answer = by_clp(question, tableau, ClpModel::Method::scaled_primal);
  }
  return answer;
}

Solver::Answer Solver::by_screen(Question& question, Tableau& tableau) {
  Stopped::throw_if(stop_);
  Tableau::Status status = Tableau::Status::satisfied;
  if (tableau.has_resident_rows()) status = tableau.solve(space_);
  while (status == Tableau::Status::satisfied && !tableau.has_resident_rows()) {
    const std::optional<Cut> cut = question.most_violated(tableau.point());
    if (!cut) break;
    Stopped::throw_if(stop_);
    status = tableau.enforce(*cut, space_);
  }
  if (status == Tableau::Status::infeasible && question.is_refuted_by(space_.ray))
    return Answer::infeasible;
  const bool found =
      status == Tableau::Status::satisfied &&
      (objective_ == Objective::none || question.is_optimum(tableau.point(), tableau.duals()));
  return found ? Answer::feasible : Answer::unsettled;
}

Solver::Direction Solver::direction_of(const Cut& cut) {
  return {cut.row.normal.data(), cut.row.first, cut.row.sign * cut.last};
}

bool Solver::load(const Cut& cut) {
  const bool added = row_of_.try_emplace(direction_of(cut), model_->rows()).second;
  if (added) model_->add_row(cut.row, cut.row.sign * cut.last);
  return added;
}

/// Bounds the loaded rows. False if two bounds cross, which Clp gives no ray for.
bool Solver::put_in_force(std::span<const Cut> cuts) {
  in_force_.assign(model_->rows(), {});
  for (const Cut& cut : cuts) {
    const auto loaded = row_of_.find(direction_of(cut));
    if (loaded == row_of_.end()) continue;
    const Cut*& tightest = in_force_[loaded->second][cut.row.sign > 0 ? 1 : 0];
    if (tightest == nullptr || cut.target < tightest->target) tightest = &cut;
  }
  for (const auto& [direction, row] : row_of_) {
    const auto [lower, upper] = in_force_[row];
    const double far = Tableau::unbounded.high + std::abs(std::get<double>(direction));
    const Interval bounds{lower != nullptr ? -lower->target : -far,
                          upper != nullptr ? upper->target : far};
    if (bounds.low > bounds.high + tolerance::solver) return false;
    model_->bound_row(row, {std::min(bounds.low, bounds.high), bounds.high});
  }
  return true;
}

std::vector<Tableau::Multiplier> Solver::by_tag(std::span<const double> numbers,
                                                double sign) const {
  // Leaving out noise makes a certificate shorter, and so of use to more prefixes.
  constexpr double noise = 1e-13;
  std::vector<Tableau::Multiplier> multipliers;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    const Cut* cut = in_force_[row][sign * numbers[row] > 0 ? 1 : 0];
    if (cut != nullptr && (objective_ != Objective::none || std::abs(numbers[row]) > noise))
      multipliers.push_back({cut->tag, std::abs(numbers[row])});
  }
  return multipliers;
}

Solver::Answer Solver::by_clp(Question& question, Tableau& tableau, ClpModel::Method method) {
  constexpr std::size_t idle_rows = 64;  // More would slow Clp down by more than a fresh start.
  const std::vector<Cut> cuts = question.cuts();
  if (cuts.empty()) return Answer::feasible;
  const std::size_t columns = tableau.point().size();
  if (!model_ || model_->columns() != columns || model_->rows() > 2 * cuts.size() + idle_rows) {
    model_ = std::make_unique<ClpModel>(columns, objective_ == Objective::last_column);
    row_of_.clear();
  }
  for (const Cut& cut : cuts) {
    if (&cut == &cuts.back() || loads_at_once(cut.row, cuts.size())) load(cut);
  }

  for (std::optional<Cut> missing; put_in_force(cuts);) {
    Stopped::throw_if(stop_);
    count(operations_a_clp_entry * model_->rows() * columns);
    const ClpModel::Status status = model_->solve(method);
    if (status != ClpModel::Status::optimal) {
      // Clp's ray may be missing, and has no fixed sign.
      const auto ray = status == ClpModel::Status::infeasible ? model_->ray() : Point{};
      const bool refuted =
          question.is_refuted_by(by_tag(ray, 1)) || question.is_refuted_by(by_tag(ray, -1));
      return refuted ? Answer::infeasible : Answer::unsettled;
    }
    tableau.adopt(model_->point());
    missing = question.most_violated(tableau.point());
    if (missing && load(*missing)) continue;
    const bool found = objective_ == Objective::none
                           ? !missing
                           : question.is_optimum(tableau.point(), by_tag(model_->duals(), -1));
    return found ? Answer::feasible : Answer::unsettled;
  }
  return Answer::unsettled;
}

}  // namespace dodona::lp::detail

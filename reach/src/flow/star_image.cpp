#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include <dodona/core/detail/hash.hpp>

#include "../sets/tracked_set.hpp"
#include "flow.hpp"
#include "image.hpp"

namespace dodona::reach::detail {
namespace {

/// What all the stars of one model share.
class Automaton {
public:
  Automaton(const Model& model, const Basis& its_basis, std::stop_token stop)
      : basis(its_basis),
        states(model.states.size()),
        height(states + model.inputs.size() + 1),
        inputs(TrackedSet::of_inputs(model)),
        stacked(height),
        model_(model),
        stop_(std::move(stop)),
        flows_(model.modes.size()) {}

  /// Samples a mode when it is first entered: a network has many that never are.
  Flow& flow(ModeId mode) {
    if (!flows_[mode]) {
      const std::size_t uses = model_.steps * (basis.input_column(Step{model_.steps / 2}) + 1);
      flows_[mode] = std::make_unique<Flow>(model_.modes[mode].dynamics, model_.dt,
                                            Flow::Direction::forward, uses, stop_);
    }
    return *flows_[mode];
  }

  const StepMatrix& step_matrix(ModeId mode) {
    const auto [known, added] = matrices_.try_emplace(mode);
    StepMatrix& matrix = known->second;
    if (!added) return matrix;
    matrix = {Eigen::MatrixXd(states, height), Eigen::MatrixXd(states, height)};
    std::vector<Tracked> image(states);
    for (Eigen::Index column = 0; column < matrix.entries.cols(); ++column) {
      std::vector<Tracked> unit(height);
      unit[static_cast<std::size_t>(column)] = {1};
      flow(mode).step(unit, image);
      std::ranges::transform(image, matrix.entries.col(column).begin(), &Tracked::rounded);
      std::ranges::transform(image, matrix.errors.col(column).begin(), &Tracked::uncertainty);
    }
    return matrix;
  }

  /// Tracked::meant, which costs more than a look-up.
  Tracked meant(double number) {
    const auto [known, added] = numbers_.try_emplace(number);
    if (added) known->second = Tracked::meant(number);
    return known->second;
  }

  [[nodiscard]] const TrackedSet& input(Step step) const { return inputs[basis.phase_of(step)]; }

  const Basis& basis;
  std::size_t states;
  std::size_t height;              ///< Of the stacked (x, u, 1).
  std::vector<TrackedSet> inputs;  ///< By phase.
  std::vector<Tracked> stacked;    ///< Scratch.

private:
  const Model& model_;
  std::stop_token stop_;
  std::vector<std::unique_ptr<Flow>> flows_;
  std::map<ModeId, StepMatrix> matrices_;
  std::unordered_map<double, Tracked> numbers_;
};

/// Holds the centre, then a generator for each column from `first_` on.
class StarImage final : public WholeImage {
public:
  StarImage(const Model& model, const Basis& basis, const std::stop_token& stop)
      : automaton_(std::make_shared<Automaton>(model, basis, stop)) {
    const TrackedSet initial(basis.initial_set());
    entries_.resize((1 + initial.columns.size()) * states());
    for (const auto& [state, size] : initial.center) vector(0)[state] = size;
    for (std::size_t i = 0; i < initial.columns.size(); ++i) {
      for (const auto& [state, size] : initial.columns[i]) vector(1 + i)[state] = size;
    }
  }

  /// All zeros, over the columns from `first` up to `end`.
  StarImage(const StarImage& before, Step step, std::size_t first, std::size_t end)
      : automaton_(before.automaton_),
        step_(step),
        first_(first),
        entries_((1 + end - first) * states()) {}

  [[nodiscard]] lp::Form form(const Expression& expression, Step input_step) const override {
    const auto [first, end] = columns_of(expression, input_step);
    const std::vector<Total>& totals = evaluate(expression, input_step, first, end);
    RoundedColumns columns;
    columns.values.reserve(end - first);
    for (const Total& total : std::span(totals).subspan(1))
      columns.push_back(total.sum.rounded(), total.uncertainty());
    return {std::move(columns.values), first, totals[0].sum.rounded(),
            totals[0].uncertainty() + columns.uncertainty};
  }

  [[nodiscard]] Ref advanced(ModeId mode) const override {
    Flow& flow = automaton_->flow(mode);
    const TrackedSet& input = automaton_->input(step_);
    const std::size_t input_at = automaton_->basis.input_column(step_);
    auto next = std::make_shared<StarImage>(
        *this, step_.next(), first_, std::max(end_column(), input_at + input.columns.size()));
    std::vector<Tracked>& stacked = automaton_->stacked;
    for (std::size_t i = 0; i < next->vectors(); ++i) {
      std::ranges::fill(stacked, Tracked{});
      if (i < vectors()) std::ranges::copy(vector(i), stacked.begin());
      if (i == 0) {
        for (const auto& [coordinate, size] : input.center) stacked[states() + coordinate] = size;
        stacked.back() = {1};
      } else if (first_ + i > input_at && first_ + i <= input_at + input.columns.size()) {
        for (const auto& [coordinate, size] : input.columns[first_ + i - 1 - input_at])
          stacked[states() + coordinate] = size;
      }
      if (!std::ranges::all_of(stacked, &Tracked::is_zero)) flow.step(stacked, next->vector(i));
    }
    next->drop_cleared_columns();
    return next;
  }

  [[nodiscard]] Ref reset(const std::vector<Assignment>& assignments,
                          Step input_step) const override {
    std::size_t first = first_;
    std::size_t end = end_column();
    for (const Assignment& assignment : assignments) {
      const auto used = columns_of(assignment.value, input_step);
      first = std::min(first, used.first);
      end = std::max(end, used.end);
    }
    auto next = std::make_shared<StarImage>(*this, step_, first, end);
    for (std::size_t i = 0; i < vectors(); ++i)
      std::ranges::copy(vector(i), next->vector(i == 0 ? 0 : i + first_ - first).begin());
    for (const auto& [state, value] : assignments) {
      const std::vector<Total> totals = evaluate(value, input_step, first, end);
      for (std::size_t i = 0; i < totals.size(); ++i) next->vector(i)[state] = settled(totals[i]);
    }
    next->drop_cleared_columns();
    return next;
  }

  [[nodiscard]] Ref projected(const Expression& face) const override {
    Tracked length;
    for (const auto& term : face.terms)
      length += automaton_->meant(term.second) * automaton_->meant(term.second);
    const std::vector<Total> excess = evaluate(face, step_, first_, end_column());
    auto next = std::make_shared<StarImage>(*this);
    for (const auto& [symbol, factor] : face.terms) {
      const Tracked share = automaton_->meant(factor) / length;
      for (std::size_t i = 0; i < vectors(); ++i) {
        Total moved;
        moved.add(vector(i)[symbol.index]);
        moved.add(-share * excess[i].sum);
        next->vector(i)[symbol.index] = settled(moved);
      }
    }
    next->drop_cleared_columns();
    return next;
  }

  [[nodiscard]] std::unique_ptr<Flowpipe> flowpipe(ModeId mode, const Box& start) const override {
    return zonotope_flowpipe(automaton_->step_matrix(mode), start);
  }

  [[nodiscard]] std::unique_ptr<SwitchedHull> switched_hull(
      const Switching& system) const override {
    return switched_zonotope(system);
  }

  [[nodiscard]] StepMatrix step_matrix(ModeId mode) const override {
    return automaton_->step_matrix(mode);
  }

  [[nodiscard]] std::size_t first_live() const override { return first_; }
  [[nodiscard]] std::size_t footprint() const override { return 3 * entries_.size(); }

  [[nodiscard]] lp::Interval fingerprint() const override {
    double sum = 0;
    double doubt = 0;
    for (std::size_t at = 0; at < entries_.size(); ++at) {
      sum += dodona::detail::scatter(at) * entries_[at].rounded();
      doubt +=
          4 * entries_[at].uncertainty() + error_model::same_state * std::abs(entries_[at].value);
    }
    return {sum - doubt, sum + doubt};
  }

  [[nodiscard]] bool same_as(const Image& other) const override {
    const auto& star = dynamic_cast<const StarImage&>(other);
    return first_ == star.first_ &&
           std::ranges::equal(entries_, star.entries_, [](Tracked a, Tracked b) {
             // An entry that has lost its digits could hide any difference.
             const Total difference{a - b, std::abs(a.value)};
             return std::abs(difference.sum.rounded()) <=
                    std::min(difference.uncertainty(),
                             error_model::same_state * std::abs(a.rounded()));
           });
  }

private:
  [[nodiscard]] std::size_t states() const { return automaton_->states; }
  [[nodiscard]] std::size_t vectors() const { return entries_.size() / states(); }
  [[nodiscard]] std::size_t end_column() const { return first_ + vectors() - 1; }
  std::span<Tracked> vector(std::size_t i) {
    return std::span(entries_).subspan(i * states(), states());
  }
  [[nodiscard]] std::span<const Tracked> vector(std::size_t i) const {
    return std::span(entries_).subspan(i * states(), states());
  }

  /// A sum that has cancelled exactly is 0. Any other remembers the size of its terms.
  static Tracked settled(const Total& total) {
    if (total.sum.is_zero()) return {};
    const bool cancelled = std::abs(total.sum.value) < total.magnitude / 2;
    return total.sum + Tracked{0, 0,
                               cancelled ? error_model::cancellation / error_model::drift_factor *
                                               total.magnitude
                                         : 0};
  }

  [[nodiscard]] lp::Conditions::Span columns_of(const Expression& expression,
                                                Step input_step) const {
    std::size_t end = end_column();
    if (expression.uses(Symbol::Kind::kink))
      end = std::max(end, expression.terms.rbegin()->first.index + 1);
    if (!expression.uses(Symbol::Kind::input)) return {first_, end};
    const std::size_t input_at = automaton_->basis.input_column(input_step);
    return {std::min(first_, input_at),
            std::max(end, input_at + automaton_->input(input_step).columns.size())};
  }

  /// The value at the centre, then the coefficient of each column from `first` up to `end`.
  [[nodiscard]] std::vector<Total> evaluate(const Expression& expression, Step input_step,
                                            std::size_t first, std::size_t end) const {
    std::vector<Total> totals(1 + end - first);
    totals[0].add(automaton_->meant(expression.constant));
    const TrackedSet& input = automaton_->input(input_step);
    const std::size_t input_at = automaton_->basis.input_column(input_step);
    for (const auto& [symbol, given] : expression.terms) {
      const Tracked factor = automaton_->meant(given);
      if (symbol.kind == Symbol::Kind::state) {
        for (std::size_t i = 0; i < vectors(); ++i) {
          if (const Tracked& entry = vector(i)[symbol.index]; !entry.is_zero())
            totals[i == 0 ? 0 : i + first_ - first].add_product(factor, entry);
        }
        continue;
      }
      if (symbol.kind == Symbol::Kind::kink) {
        totals[1 + symbol.index - first].add(factor);
        continue;
      }
      for (const auto& [coordinate, size] : input.center) {
        if (coordinate == symbol.index) totals[0].add(factor * size);
      }
      for (std::size_t i = 0; i < input.columns.size(); ++i) {
        for (const auto& [coordinate, size] : input.columns[i]) {
          if (coordinate == symbol.index) totals[1 + input_at + i - first].add(factor * size);
        }
      }
    }
    return totals;
  }

  /// Drops the columns of zeros at both ends, but in front never one that an input will use.
  void drop_cleared_columns() {
    while (vectors() > 1 && std::ranges::all_of(vector(vectors() - 1), &Tracked::is_zero))
      entries_.resize(entries_.size() - states());
    if (vectors() == 1) first_ = automaton_->basis.input_column(step_);
    std::size_t cleared = 0;
    while (1 + cleared < vectors() && first_ + cleared < automaton_->basis.input_column(step_) &&
           std::ranges::all_of(vector(1 + cleared), &Tracked::is_zero)) {
      ++cleared;
    }
    const auto generators = entries_.begin() + static_cast<std::ptrdiff_t>(states());
    entries_.erase(generators, generators + static_cast<std::ptrdiff_t>(cleared * states()));
    first_ += cleared;
  }

  std::shared_ptr<Automaton> automaton_;
  Step step_;
  std::size_t first_ = 0;
  std::vector<Tracked> entries_;
};

}  // namespace

Image::Ref star_image(const Model& model, const Basis& basis, const std::stop_token& stop) {
  return std::make_shared<StarImage>(model, basis, stop);
}

}  // namespace dodona::reach::detail

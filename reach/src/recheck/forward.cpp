#include <algorithm>
#include <map>

#include "affine.hpp"
#include "enclosure.hpp"
#include "images.hpp"
#include "switched_rows.hpp"

namespace dodona::reach::detail {
namespace {

struct Setting {
  const Model& model;
  const Basis& basis;
  std::stop_token stop;
  std::vector<std::vector<Coordinate>> inputs = input_coordinates(model);
  std::map<ModeId, Stepper> steppers{};
  std::map<double, DoubleDouble> numbers{};

  [[nodiscard]] const std::vector<Coordinate>& input(Step step) const {
    return inputs[basis.phase_of(step)];
  }
  const Stepper& stepper(ModeId mode) {
    const std::size_t uses = model.steps * (1 + basis.input_column(Step{model.steps}));
    return steppers.try_emplace(mode, model.modes[mode].dynamics, model.dt, true, uses, stop)
        .first->second;
  }
  const DoubleDouble& read(double number) {
    const auto known = numbers.find(number);
    return known != numbers.end() ? known->second : numbers[number] = DoubleDouble::read(number);
  }
};

/// Each state as an affine function. All of them span the same columns.
class Forward final : public WholeImage {
public:
  Forward(std::shared_ptr<Setting> setting, Step step, std::vector<Affine> states)
      : setting_(std::move(setting)), step_(step), states_(std::move(states)) {
    align(states_, setting_->basis.input_column(step));
  }

  [[nodiscard]] lp::Form form(const Expression& expression, Step input_step) const override {
    return value_of(expression, input_step).rounded();
  }

  [[nodiscard]] Ref advanced(ModeId mode) const override {
    std::vector<Affine> stacked = states_;
    for (const Coordinate& input : setting_->input(step_))
      stacked.emplace_back().add(DoubleDouble(1), input, setting_->basis.input_column(step_));
    stacked.push_back({DoubleDouble(1)});
    align(stacked, 0);
    const auto move = [&](const auto& entry_of) {
      DoubleDoubles column(stacked.size());
      std::ranges::transform(stacked, column.begin(), entry_of);
      column = setting_->stepper(mode)(std::move(column));
      for (std::size_t i = 0; i < states_.size(); ++i) entry_of(stacked[i]) = column[i];
    };
    move([](Affine& row) -> DoubleDouble& { return row.constant; });
    for (std::size_t j = 0; j < stacked[0].columns.size(); ++j)
      move([j](Affine& row) -> DoubleDouble& { return row.columns[j]; });
    stacked.resize(states_.size());
    return std::make_shared<Forward>(setting_, step_.next(), std::move(stacked));
  }

  [[nodiscard]] Ref reset(const std::vector<Assignment>& assignments,
                          Step input_step) const override {
    std::vector<Affine> next = states_;
    for (const auto& [state, value] : assignments) next[state] = value_of(value, input_step);
    return std::make_shared<Forward>(setting_, step_, std::move(next));
  }

  [[nodiscard]] Ref projected(const Expression& face) const override {
    DoubleDouble length;
    for (const auto& term : face.terms)
      length += setting_->read(term.second) * setting_->read(term.second);
    const Affine excess = value_of(face, step_);
    std::vector<Affine> next = states_;
    for (const auto& [symbol, factor] : face.terms)
      next[symbol.index].add(-setting_->read(factor) / length, excess);
    return std::make_shared<Forward>(setting_, step_, std::move(next));
  }

  [[nodiscard]] std::unique_ptr<Flowpipe> flowpipe(ModeId mode, const Box& start) const override {
    return std::make_unique<Enclosure>(setting_->stepper(mode), start);
  }

  [[nodiscard]] std::unique_ptr<SwitchedHull> switched_hull(
      const Switching& system) const override {
    return std::make_unique<SwitchedRows>(system);
  }

  [[nodiscard]] StepMatrix step_matrix(ModeId mode) const override {
    return step_matrix_of(setting_->stepper(mode), setting_->model.modes[mode].dynamics);
  }

  [[nodiscard]] std::size_t first_live() const override {
    const std::size_t next_input = setting_->basis.input_column(step_);
    return states_[0].columns.empty() ? next_input : std::min(next_input, states_[0].first);
  }
  [[nodiscard]] std::size_t footprint() const override {
    return 3 * states_.size() * (1 + states_[0].columns.size());
  }

  [[nodiscard]] lp::Interval fingerprint() const override {
    double sum = 0;
    double size = 0;
    double weight = 1;
    for (const Affine& state : states_) {
      sum += (weight += 0.37) * state.constant.value();
      size += weight * std::abs(state.constant.value());
      for (const DoubleDouble& column : state.columns) {
        sum += weight * column.value();
        size += weight * std::abs(column.value());
      }
    }
    return {sum - error_model::same_state * size, sum + error_model::same_state * size};
  }

  [[nodiscard]] bool same_as(const Image& other) const override {
    const auto same = [](const DoubleDouble& a, const DoubleDouble& b) {
      const DoubleDouble difference = a + -b;
      return std::abs(difference.value()) <=
             std::clamp(difference.doubt(), error_model::cancellation * std::abs(a.value()),
                        error_model::same_state * std::abs(a.value()));
    };
    return std::ranges::equal(states_, dynamic_cast<const Forward&>(other).states_,
                              [&](const Affine& a, const Affine& b) {
                                return same(a.constant, b.constant) &&
                                       (a.columns.empty() || a.first == b.first) &&
                                       std::ranges::equal(a.columns, b.columns, same);
                              });
  }

private:
  /// Gives all rows the columns that any of them has, less the leading zeros below `keep_from`.
  static void align(std::vector<Affine>& rows, std::size_t keep_from) {
    std::size_t first = SIZE_MAX;
    std::size_t end = 0;
    for (const Affine& row : rows) {
      if (row.columns.empty()) continue;
      std::size_t live = row.first;
      end = std::max(end, row.first + row.columns.size());
      while (live < std::min(keep_from, row.first + row.columns.size()) &&
             row.columns[live - row.first].is_zero()) {
        ++live;
      }
      if (live < row.first + row.columns.size()) first = std::min(first, live);
    }
    for (Affine& row : rows) {
      if (first >= end) row.columns.clear();
      if (first >= end) continue;
      row.at(first);
      row.at(end - 1);
      const auto dropped = static_cast<std::ptrdiff_t>(first - std::exchange(row.first, first));
      row.columns.erase(row.columns.begin(), row.columns.begin() + dropped);
    }
  }

  [[nodiscard]] Affine value_of(const Expression& expression, Step input_step) const {
    Affine sum;
    sum.add(sum.constant, setting_->read(expression.constant));
    for (const auto& [symbol, factor] : expression.terms) {
      if (symbol.kind == Symbol::Kind::state) {
        sum.add(setting_->read(factor), states_[symbol.index]);
      } else if (symbol.kind == Symbol::Kind::kink) {
        sum.add(sum.at(symbol.index), setting_->read(factor));
      } else {
        sum.add(setting_->read(factor), setting_->input(input_step)[symbol.index],
                setting_->basis.input_column(input_step));
      }
    }
    return sum;
  }

  std::shared_ptr<Setting> setting_;
  Step step_;
  std::vector<Affine> states_;
};

}  // namespace

Image::Ref recheck_forward(const Model& model, const Basis& basis, const std::stop_token& stop) {
  std::vector<Affine> states;
  for (const Coordinate& coordinate : coordinates_of(basis.initial_set()))
    states.emplace_back().add(DoubleDouble(1), coordinate, 0);
  return std::make_shared<Forward>(std::make_shared<Setting>(Setting{model, basis, stop}), Step{},
                                   std::move(states));
}

}  // namespace dodona::reach::detail

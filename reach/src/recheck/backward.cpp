#include <map>

#include "affine.hpp"
#include "images.hpp"

namespace dodona::reach::detail {
namespace {

/// One quantity at one step, in terms of the initial state and of each earlier input.
struct History {
  Step step;
  DoubleDoubles of_state;
  Affine of_inputs{};   ///< With the newest input's columns first, and each block reversed.
  lp::Range settled{};  ///< Of the first `ranged` of those columns, which no later step changes.
  std::size_t ranged = 0;
  std::size_t measured = 0;
  lp::Interval input_spread{};
  std::vector<DoubleDoubles> gains{};  ///< Under a schedule, for the inputs and the 1, by age.
};

class Histories {
public:
  Histories(const Model& model, const Basis& basis, std::stop_token stop)
      : basis_(basis),
        initial_(coordinates_of(model.initial)),
        phases_(input_coordinates(model)),
        model_(model),
        stop_(std::move(stop)) {
    for (std::vector<Coordinate>& phase : phases_) {
      for (Coordinate& one : phase) {
        for (auto& entry : one.columns) entry.first = basis.input().columns() - 1 - entry.first;
      }
    }
  }

  /// With its leading term positive.
  History& of(const Expression& quantity, Step step) {
    const auto [entry, added] = known_.try_emplace(quantity.terms);
    History& history = entry->second;
    if (added) {
      history.of_state.resize(initial_.size() + model_.inputs.size() + 1);
      for (const auto& [symbol, factor] : quantity.terms) {
        const bool input = symbol.kind == Symbol::Kind::input;
        history.of_state[symbol.index + (input ? initial_.size() : 0)] = DoubleDouble::read(factor);
      }
      take_inputs(history);
    }
    while (history.step < step) {
      if (!stepper_)
        stepper_.emplace(model_.modes[model_.all_starts()[0].mode].dynamics, model_.dt, false,
                         model_.steps, stop_);
      history.of_state = (*stepper_)(std::move(history.of_state));
      ++history.step;
      take_inputs(history);
    }
    return history;
  }

  /// The part of the initial state, with all that is constant.
  [[nodiscard]] lp::Form start_of(const History& history, double constant) const {
    Affine sum{history.of_inputs.constant, 0, DoubleDoubles(basis_.initial().columns()),
               history.of_inputs.terms};
    sum.add(sum.constant, DoubleDouble::read(constant));
    for (std::size_t i = 0; i < initial_.size(); ++i) sum.add(history.of_state[i], initial_[i], 0);
    return sum.rounded();
  }

  [[nodiscard]] const Basis& basis() const { return basis_; }

private:
  void take_inputs(History& history) const {
    const auto gain = std::span(history.of_state).subspan(initial_.size());
    if (basis_.changes().empty()) {
      add_gain(gain, history.step, history);
    } else {
      // Under a schedule, every age has another set than a step ago.
      history.gains.emplace_back(gain.begin(), gain.end());
      history.of_inputs = {};
      for (std::size_t age = 0; age <= history.step; ++age)
        add_gain(history.gains[age], age, history);
    }
    history.of_state.resize(initial_.size());
  }

  void add_gain(std::span<const DoubleDouble> gain, std::size_t age, History& history) const {
    const std::size_t width = basis_.input().columns();
    const std::size_t start = basis_.constant_input() ? 0 : age * width;
    const std::vector<Coordinate>& input = phases_[basis_.phase_of(Step{history.step - age})];
    history.of_inputs.columns.resize(start + width);
    for (std::size_t i = 0; i < input.size(); ++i) history.of_inputs.add(gain[i], input[i], start);
    history.of_inputs.add(history.of_inputs.constant, gain.back());
  }

  const Basis& basis_;
  std::vector<Coordinate> initial_;
  std::vector<std::vector<Coordinate>> phases_;
  const Model& model_;
  std::stop_token stop_;
  std::optional<Stepper> stepper_;
  std::map<std::map<Symbol, double>, History> known_;
};

class Backward final : public Image {
public:
  Backward(std::shared_ptr<Histories> histories, Step step)
      : histories_(std::move(histories)), step_(step) {}

  [[nodiscard]] lp::Form form(const Expression& expression, Step input_step) const override {
    if (leads_negative(expression)) return -form(expression.times(-1), input_step);
    const History& history = histories_->of(expression, step_);
    lp::Form result = histories_->start_of(history, expression.constant);
    const lp::Form inputs = Affine{{}, 0, history.of_inputs.columns}.rounded();
    result.coefficients.insert(result.coefficients.end(), inputs.coefficients.rbegin(),
                               inputs.coefficients.rend());
    result.rounding += inputs.rounding;
    return result;
  }

  [[nodiscard]] lp::Range range(const Expression& expression, Step input_step) const override {
    if (!histories_->basis().inputs_alike()) return Image::range(expression, input_step);
    const double sign = leads_negative(expression) ? -1 : 1;
    History& history = histories_->of(expression.times(sign), step_);
    for (const DoubleDouble& column :
         std::span(history.of_inputs.columns).subspan(history.ranged)) {
      history.settled.radius += std::abs(column.value());
      history.settled.rounding += column.doubt();
    }
    history.ranged = history.of_inputs.columns.size();
    const lp::Range start = histories_->start_of(history, sign * expression.constant).range();
    return {sign * start.center, start.radius + history.settled.radius,
            start.rounding + history.settled.rounding};
  }

  /// Inputs of the same age have the same coefficients at every step, so each is measured once.
  [[nodiscard]] lp::Interval spread(const Expression& expression, Step input_step,
                                    SetRanges& sets) const override {
    if (!histories_->basis().inputs_alike() || expression.uses(Symbol::Kind::input))
      return Image::spread(expression, input_step, sets);
    if (leads_negative(expression)) {
      const lp::Interval opposite = spread(expression.times(-1), input_step, sets);
      return {-opposite.high, -opposite.low};
    }
    History& history = histories_->of(expression, step_);
    const DoubleDoubles& columns = history.of_inputs.columns;
    while (history.measured < columns.size()) {
      std::vector<double> block(histories_->basis().input().columns());
      for (auto at = block.rbegin(); at != block.rend(); ++at)
        *at = columns[history.measured++].value();
      history.input_spread += sets.over_input(block);
    }
    lp::Interval sum = sets.over_initial(histories_->start_of(history, 0).coefficients);
    return sum += history.input_spread;
  }

  [[nodiscard]] Ref advanced(ModeId /*mode*/) const override {
    return std::make_shared<Backward>(histories_, step_.next());
  }

private:
  static bool leads_negative(const Expression& expression) {
    return !expression.terms.empty() && expression.terms.begin()->second < 0;
  }

  std::shared_ptr<Histories> histories_;
  Step step_;
};

}  // namespace

Image::Ref recheck_backward(const Model& model, const Basis& basis, const std::stop_token& stop) {
  return std::make_shared<Backward>(std::make_shared<Histories>(model, basis, stop), Step{});
}

}  // namespace dodona::reach::detail

#include "input_kinds.hpp"

#include <algorithm>

namespace dodona::reach::detail {
namespace {

/// Conditions on the values that one input takes over the steps.
class InputSignal {
public:
  InputSignal(const Model& model, const Basis& basis, lp::Conditions& table, std::size_t input)
      : table_(table), gap_(model.epsilon) {
    const Eigen::VectorXd axis =
        Eigen::VectorXd::Unit(std::ssize(model.inputs), static_cast<Eigen::Index>(input));
    for (Step step; step < basis.input_rows(); ++step)
      values_.push_back(basis.input(step).form(axis, 0, basis.input_column(step)));
  }

  lp::Condition changes_by_at_most(double change) {
    std::vector<lp::Condition> rows;
    for (std::size_t step = 1; step < values_.size(); ++step)
      rows.push_back(within(change_at(step), change));
    return table_.all(std::move(rows));
  }

  /// It has one value for that many steps, or to the end, and is otherwise 0.
  lp::Condition is_pulse(std::size_t length) {
    length_ = std::min(length, values_.size());
    return values_.empty() ? lp::always : begins_in({0, values_.size() - 1}, std::nullopt);
  }

private:
  struct Starts {
    std::size_t first;
    std::size_t last;
  };

  [[nodiscard]] bool is_zero(std::size_t step, Starts starts) const {
    return step < starts.first || step >= starts.last + length_;
  }
  [[nodiscard]] bool is_held(std::size_t step, Starts starts) const {
    return step > starts.last && step < starts.first + length_;
  }

  /// A tree of cases, each of which halves the steps at which it may begin. A case has the rows
  /// that all its steps share, so that one LP can rule them all out.
  lp::Condition begins_in(Starts starts, std::optional<Starts> parent) {
    std::vector<lp::Condition> rows;
    const auto add_new_rows = [&](std::size_t shift) {
      for (std::size_t step = parent->first + shift;
           step <= parent->last + shift && step < values_.size(); ++step) {
        if (is_zero(step, starts) && !is_zero(step, *parent))
          rows.push_back(within(values_[step], 0));
        if (is_held(step, starts) && !is_held(step, *parent))
          rows.push_back(within(change_at(step), 0));
      }
    };
    if (parent) {
      add_new_rows(0);
      add_new_rows(length_);
    }
    if (starts.first < starts.last) {
      const std::size_t middle = (starts.first + starts.last) / 2;
      rows.push_back(table_.any({begins_in({starts.first, middle}, starts),
                                 begins_in({middle + 1, starts.last}, starts)}));
    }
    return table_.all(std::move(rows));
  }

  [[nodiscard]] lp::Form change_at(std::size_t step) const {
    return lp::Form(values_[step]).add(-1, values_[step - 1]);
  }

  lp::Condition within(const lp::Form& value, double magnitude) {
    const auto row = [&](lp::Form side) {
      side.constant -= magnitude;
      return table_.at_most_zero(side, gap_, lp::Boundary::firm);
    };
    return table_.all({row(value), row(-value)});
  }

  lp::Conditions& table_;
  double gap_;
  std::vector<lp::Form> values_;
  std::size_t length_ = 0;
};

}  // namespace

lp::Condition inputs_of_their_kinds(const Model& model, const Basis& basis, lp::Conditions& table) {
  using Shape = InputKind::Shape;
  std::vector<lp::Condition> all;
  for (std::size_t input = 0; input < model.input_kinds.size(); ++input) {
    const auto [shape, rate, steps] = model.input_kinds[input];
    if (shape == Shape::varying) continue;
    InputSignal signal(model, basis, table, input);
    all.push_back(shape == Shape::limited
                      ? signal.changes_by_at_most(rate * model.step_time().value_or(1))
                      : signal.is_pulse(shape == Shape::step ? SIZE_MAX : steps));
  }
  return table.all(std::move(all));
}

}  // namespace dodona::reach::detail

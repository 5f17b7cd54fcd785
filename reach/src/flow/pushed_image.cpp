#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "gains.hpp"
#include "image.hpp"
#include "sampler.hpp"

namespace dodona::reach::detail {
namespace {

using Method = Sampler::Method;

/// What all the normals of one model share.
struct Plant {
  Plant(const Model& from, const Basis& its_basis, const std::stop_token& stop)
      : model(from),
        basis(its_basis),
        initial(from.initial),
        inputs(TrackedSet::of_inputs(from)),
        sampler(from.modes.at(from.all_starts()[0].mode).dynamics, from.dt,
                Flow::Direction::backward, from.steps, stop) {}

  const Model& model;
  const Basis& basis;
  TrackedSet initial;
  std::vector<TrackedSet> inputs;
  Sampler sampler;
};

/// a . x[t] + d . u[t] = w[t] . x[0] + the sum over s <= t of g[t-s] . u[s], plus a constant. The
/// stacked (w[t+1], g[t+1], what the constant gains) is w[t] pulled back through one step, w[0] = a
/// and g[0] = d.
class PushedNormal {
public:
  PushedNormal(const std::map<Symbol, double>& terms, Plant& plant, Method method)
      : terms_(terms),
        plant_(&plant),
        method_(method),
        states_(plant.model.states.size()),
        stacked_(states_ + plant.model.inputs.size() + 1),
        pulled_(stacked_.size()),
        gains_(plant.basis, plant.inputs) {
    for (const auto& [symbol, factor] : terms) {
      stacked_[symbol.index + (symbol.kind == Symbol::Kind::input ? states_ : 0)] =
          Tracked::meant(factor);
    }
    take_gain();
    measure();
  }

  [[nodiscard]] Method method() const { return method_; }

  void restart(Method method) { *this = PushedNormal(terms_, *plant_, method); }

  /// False if the Krylov method has failed. For an earlier step it begins again.
  bool advance_to(Step step) {
    if (step < step_) restart(method_);
    if (step == step_) return true;
    for (; step_ < step; ++step_) {
      if (!plant_->sampler.step(method_, stacked_, pulled_)) return false;
      stacked_.swap(pulled_);
      take_gain();
    }
    measure();
    return true;
  }

  /// Of the quantity plus `constant`.
  [[nodiscard]] lp::Range range(Tracked constant) const {
    const lp::Range quick = range_of(reach_, constant);
    if (!gains_.is_rough() || std::abs(quick.center) - quick.radius > quick.rounding) return quick;
    return range_of(with_start(gains_.precise_reach()), constant);
  }

  [[nodiscard]] std::vector<double> coefficients() const {
    std::vector<double> all = initial_columns();
    gains_.append_to(all);
    return all;
  }

  /// As Gains::spread, with the initial set.
  lp::Interval spread(SetRanges& sets) {
    const lp::Interval of_inputs = gains_.spread(sets);
    return sets.over_initial(initial_columns()) += of_inputs;
  }

private:
  [[nodiscard]] std::vector<double> initial_columns() const {
    RoundedColumns rounded;
    rounded.values.reserve(plant_->initial.columns.size());
    for_each_column(stacked_, plant_->initial,
                    [&](double one, double unsure) { rounded.push_back(one, unsure); });
    return std::move(rounded.values);
  }

  /// Moves what stands below the states in `stacked_` into the sums.
  void take_gain() {
    const std::span<Tracked> gain = std::span(stacked_).subspan(states_);
    gains_.push_back(gain.first(gain.size() - 1));
    offset_.add(gain.back());
    std::ranges::fill(gain, Tracked{});
  }

  void measure() { reach_ = with_start(gains_.reach()); }

  /// Adds the initial set and the constant term to what the inputs reach.
  [[nodiscard]] Reach with_start(Reach reach) const {
    reach.center = {reach.center.sum + offset_.sum, reach.center.magnitude + offset_.magnitude};
    reach.add(stacked_, plant_->initial);
    return reach;
  }

  static lp::Range range_of(const Reach& reach, Tracked constant) {
    Total center = reach.center;
    center.add(constant);
    return {center.sum.rounded(), std::abs(reach.radius.sum.rounded()),
            center.uncertainty() + reach.uncertainty +
                error_model::cancellation * reach.radius.magnitude};
  }

  std::map<Symbol, double> terms_;
  Plant* plant_;
  Method method_;
  std::size_t states_;
  Step step_;
  std::vector<Tracked> stacked_;
  std::vector<Tracked> pulled_;
  Gains gains_;
  Total offset_;  ///< What the constant term has added.
  Reach reach_;
};

/// The normals that have been asked for so far.
class PushedNormals {
public:
  PushedNormals(const Model& model, const Basis& basis, const std::stop_token& stop)
      : plant_(model, basis, stop) {}

  /// An expression as `sign` times a normal, plus a constant. Both sides of a band share a normal.
  struct Signed {
    PushedNormal& normal;
    double sign;
    Tracked constant;
  };

  Signed at(const Expression& expression, Step step) {
    const double sign = !expression.terms.empty() && expression.terms.begin()->second < 0 ? -1 : 1;
    auto known = by_terms_.find(expression.terms);
    if (known == by_terms_.end()) {
      const auto terms = expression.times(sign).terms;
      auto& normal =
          normals_.try_emplace(terms, terms, plant_, plant_.sampler.quickest()).first->second;
      known = by_terms_.emplace(expression.terms, Asked{&normal}).first;
    }
    Asked& asked = known->second;
    if (asked.constant.value != expression.constant)
      asked.constant = Tracked::meant(expression.constant);
    if (asked.normal->advance_to(step)) return {*asked.normal, sign, asked.constant};
    if (sharpen(expression)) return at(expression, step);
    throw InputError(plant_.model.origin,
                     "the dynamics are too stiff, or too unstable, to sample with this many "
                     "states; use a smaller dt");
  }

  bool sharpen(const Expression& expression) {
    PushedNormal& normal = *by_terms_.at(expression.terms).normal;
    constexpr double minutes_of_work = 1e12;
    const Method next =
        normal.method() == Method::krylov ? Method::krylov_following_drift : Method::exact;
    if (next == normal.method() ||
        (next == Method::exact && !plant_.sampler.exact_within(minutes_of_work)))
      return false;
    normal.restart(next);
    return true;
  }

  [[nodiscard]] const Basis& basis() const { return plant_.basis; }

private:
  struct Asked {
    PushedNormal* normal;
    Tracked constant{};  ///< The last one, since reading a decimal costs more than a step.
  };

  Plant plant_;
  std::map<std::map<Symbol, double>, PushedNormal> normals_;
  std::map<std::map<Symbol, double>, Asked> by_terms_;
};

/// Without transitions, an input is read only at its own step.
class PushedImage final : public Image {
public:
  PushedImage(Step step, std::shared_ptr<PushedNormals> normals)
      : step_(step), normals_(std::move(normals)) {}

  [[nodiscard]] lp::Range range(const Expression& expression, Step /*input_step*/) const override {
    const auto [normal, sign, constant] = normals_->at(expression, step_);
    lp::Range range = normal.range(sign > 0 ? constant : -constant);
    range.center *= sign;
    return range;
  }

  [[nodiscard]] lp::Form form(const Expression& expression, Step input_step) const override {
    const lp::Range whole = range(expression, input_step);
    const auto [normal, sign, constant] = normals_->at(expression, step_);
    lp::Form result{normal.coefficients(), 0, whole.center, whole.rounding};
    for (double& coefficient : result.coefficients) coefficient *= sign;
    return result;
  }

  [[nodiscard]] lp::Interval spread(const Expression& expression, Step input_step,
                                    SetRanges& sets) const override {
    if (!normals_->basis().inputs_alike() || expression.uses(Symbol::Kind::input))
      return Image::spread(expression, input_step, sets);
    const auto [normal, sign, constant] = normals_->at(expression, step_);
    const lp::Interval plain = normal.spread(sets);
    return sign > 0 ? plain : lp::Interval{-plain.high, -plain.low};
  }

  [[nodiscard]] bool sharpen(const Expression& expression) const override {
    return normals_->sharpen(expression);
  }

  [[nodiscard]] Ref advanced(ModeId /*mode*/) const override {
    return std::make_shared<PushedImage>(step_.next(), normals_);
  }

private:
  Step step_;
  std::shared_ptr<PushedNormals> normals_;
};

}  // namespace

Image::Ref pushed_image(const Model& model, const Basis& basis, const std::stop_token& stop) {
  return std::make_shared<PushedImage>(Step{}, std::make_shared<PushedNormals>(model, basis, stop));
}

}  // namespace dodona::reach::detail

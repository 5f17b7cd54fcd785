#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <stdexcept>
#include <utility>

#include <dodona/core/detail/each_isa.hpp>
#include <dodona/reach/step_map.hpp>

#include "flow.hpp"
#include "image.hpp"
#include "krylov.hpp"
#include "tracked_box.hpp"

namespace dodona::reach::detail {
namespace {

/// Ways to push a normal, from the quickest to the most precise.
enum class Method { krylov, krylov_following_drift, tracked };

/// What all the normals of one model share.
class Plant {
public:
  Plant(const Model& from, const Basis& its_basis, std::stop_token stop)
      : model(from),
        basis(its_basis),
        initial(from.initial.box),
        input(from.input_set.box),
        dynamics_(from.modes.at(from.all_starts()[0].mode).dynamics),
        stop_(std::move(stop)) {
    if (model.dt && dynamics_.a.rows() + dynamics_.b.cols() >= StepMap::large)
      krylov = std::make_unique<KrylovFlow>(dynamics_, *model.dt, Flow::Direction::backward, stop_);
  }

  [[nodiscard]] Method quickest() const {
    if (!krylov) return Method::tracked;
    return krylov->contracts() ? Method::krylov : Method::krylov_following_drift;
  }
  [[nodiscard]] bool can_track() const {
    constexpr double minutes_of_work = 1e12;
    return flow_ || Flow::work(dynamics_, model.dt, model.steps) <= minutes_of_work;
  }
  Flow& flow() {
    if (!flow_) {
      flow_ = std::make_unique<Flow>(dynamics_, model.dt, Flow::Direction::backward, model.steps,
                                     stop_);
    }
    return *flow_;
  }

  const Model& model;
  const Basis& basis;
  TrackedBox initial;
  TrackedBox input;
  std::unique_ptr<KrylovFlow> krylov;  ///< Only for a large system.

private:
  const Dynamics& dynamics_;
  std::stop_token stop_;
  std::unique_ptr<Flow> flow_;
};

/// Adds to `total` the value of `normal` at the centre of `box`.
DODONA_EACH_ISA void add_center(Total& total, std::span<const Tracked> normal,
                                const TrackedBox& box) {
  Total sum = total;
  for (const auto& [coordinate, size] : box.center) sum.add(normal[coordinate] * size);
  total = sum;
}

/// Calls `use(coefficient, uncertainty)` for each column of `box`.
template <class Use>
[[gnu::always_inline]] inline void for_each_column(std::span<const Tracked> normal,
                                                   const TrackedBox& box, const Use& use) {
  for (const auto& [coordinate, size] : box.columns) {
    const double entry = normal[coordinate].rounded();
    use(entry * size.value,
        normal[coordinate].uncertainty() * size.value + std::abs(entry) * size.uncertainty());
  }
}

/// The range of a sum of independent columns.
struct Reach {
  long double radius = 0;
  double uncertainty = 0;

  void add(std::span<const Tracked> normal, const TrackedBox& box) {
    Reach sum = *this;
    for_each_column(normal, box, [&](double coefficient, double unsure) {
      sum.radius += std::abs(coefficient);
      sum.uncertainty += unsure;
    });
    *this = sum;
  }
};

/// a . x[t] + d . u[t] = w[t] . x[0] + the sum over s <= t of g[t-s] . u[s], plus a constant. The
/// stacked (w[t+1], g[t+1], what the constant gains) is w[t] pulled back through one step, w[0] = a
/// and g[0] = d.
class PushedNormal {
public:
  PushedNormal(const std::map<Symbol, double>& terms, Plant& plant, Method method)
      : plant_(&plant),
        method_(method),
        states_(plant.model.states.size()),
        stacked_(states_ + plant.model.inputs.size() + 1),
        pulled_(stacked_.size()),
        held_gain_(plant.model.inputs.size()) {
    for (const auto& [symbol, factor] : terms) {
      stacked_[symbol.index + (symbol.kind == Symbol::Kind::input ? states_ : 0)] =
          Tracked::meant(factor);
    }
    take_gain();
    measure();
  }

  [[nodiscard]] Method method() const { return method_; }

  /// False if the Krylov method has failed.
  bool advance_to(Step step) {
    if (step < step_) throw std::logic_error("a pushed normal cannot go back in time");
    if (step == step_) return true;
    for (; step_ < step; ++step_) {
      if (method_ == Method::tracked) {
        plant_->flow().step(stacked_, pulled_);
      } else if (!plant_->krylov->step(stacked_, pulled_, method_ != Method::krylov)) {
        return false;
      }
      stacked_.swap(pulled_);
      take_gain();
    }
    measure();
    return true;
  }

  /// Of the quantity plus `constant`.
  [[nodiscard]] lp::Range range(Tracked constant) const {
    Total center = center_;
    center.add(constant);
    return {center.sum.rounded(), static_cast<double>(reach_.radius),
            center.uncertainty() + reach_.uncertainty};
  }

  [[nodiscard]] std::vector<double> coefficients() const {
    std::vector<double> all = columns(stacked_, plant_->initial);
    if (plant_->basis.constant_input())
      std::ranges::copy(columns(held_gain_, plant_->input), std::back_inserter(all));
    all.insert(all.end(), gains_.rbegin(), gains_.rend());
    return all;
  }

  /// For varying inputs. Each step's gain is measured once, however often this is asked.
  lp::Interval spread(SetRanges& sets) {
    const auto width = std::ssize(plant_->input.columns);
    for (; measured_ < std::ssize(gains_); measured_ += width) {
      const auto end = gains_.rend() - measured_;
      input_spread_ += sets.over_input(std::vector<double>(end - width, end));
    }
    lp::Interval sum = sets.over_initial(columns(stacked_, plant_->initial));
    return sum += input_spread_;
  }

private:
  static std::vector<double> columns(std::span<const Tracked> normal, const TrackedBox& box) {
    RoundedColumns rounded;
    rounded.values.reserve(box.columns.size());
    for_each_column(normal, box,
                    [&](double one, double unsure) { rounded.push_back(one, unsure); });
    return std::move(rounded.values);
  }

  /// Moves what stands below the states in `stacked_` into the sums.
  void take_gain() {
    const std::span<Tracked> gain = std::span(stacked_).subspan(states_);
    add_center(offset_, gain, plant_->input);
    offset_.add(gain.back());
    if (plant_->basis.constant_input()) {
      for (std::size_t i = 0; i < held_gain_.size(); ++i) held_gain_[i] += gain[i];
    } else {
      const auto first = std::ssize(gains_);
      for_each_column(gain, plant_->input, [&](double one, double unsure) {
        gains_.push_back(std::abs(one) <= unsure ? 0 : one);
      });
      std::reverse(gains_.begin() + first, gains_.end());
      input_reach_.add(gain, plant_->input);
    }
    std::ranges::fill(gain, Tracked{});
  }

  void measure() {
    center_ = offset_;
    add_center(center_, stacked_, plant_->initial);
    reach_ = input_reach_;
    reach_.add(stacked_, plant_->initial);
    if (plant_->basis.constant_input()) reach_.add(held_gain_, plant_->input);
  }

  Plant* plant_;
  Method method_;
  std::size_t states_;
  Step step_;
  std::vector<Tracked> stacked_;
  std::vector<Tracked> pulled_;

  Total offset_;                    ///< What the inputs' centre and the constant term have added.
  std::vector<Tracked> held_gain_;  ///< For a constant input.
  std::vector<double> gains_;  ///< The input columns' coefficients, from the last to the first.
  Reach input_reach_;
  std::ptrdiff_t measured_ = 0;  ///< How many of `gains_` are in `input_spread_`.
  lp::Interval input_spread_;

  Total center_;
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
      auto& normal = normals_.try_emplace(terms, terms, plant_, plant_.quickest()).first->second;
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
    const Method next =
        normal.method() == Method::krylov ? Method::krylov_following_drift : Method::tracked;
    if (next == normal.method() || (next == Method::tracked && !plant_.can_track())) return false;
    const auto owner =
        std::ranges::find_if(normals_, [&](const auto& entry) { return &entry.second == &normal; });
    normal = PushedNormal(owner->first, plant_, next);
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
    if (normals_->basis().constant_input() || expression.uses(Symbol::Kind::input))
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

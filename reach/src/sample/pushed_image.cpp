#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "image.hpp"

namespace dodona::reach::detail {
namespace {

/// a . x[t] = w[t] . x[0] + the sum over s < t of (g[t-1-s] . u[s] + d[s]), where the stacked
/// (w[t+1], g[t], d[t]) is w[t] pulled back through one step, and w[0] = a.
class PushedNormal {
public:
  PushedNormal(Eigen::VectorXd normal, const Basis& basis)
      : basis_(&basis), normal_(std::move(normal)) {
    if (basis.constant_input()) gains_.resize(basis.input().columns());
    measure();
  }

  void advance_to(Step step, const StepMap& map) {
    if (step < step_) throw std::logic_error("a pushed normal cannot go back in time");
    const Eigen::Index states = normal_.size();
    while (step_ < step) {
      const Eigen::VectorXd pulled = map.pull_back(normal_);
      normal_ = pulled.head(states);
      const lp::Form gain = basis_->input().form(pulled.segment(states, pulled.size() - states - 1),
                                                 pulled.tail(1)(0));
      drift_ += gain.constant;
      drift_magnitude_ += std::abs(gain.constant);
      add_gain(gain);
      ++step_;
      measure();
    }
  }

  [[nodiscard]] lp::Range range() const { return range_; }

  [[nodiscard]] lp::Form form() const {
    lp::Form result{basis_->initial().form(normal_).coefficients, 0, range_.center,
                    range_.rounding};
    result.coefficients.insert(result.coefficients.end(), gains_.rbegin(), gains_.rend());
    return result;
  }

  /// For varying inputs. Each step's gain is measured once, however often this is asked.
  lp::Interval spread(SetRanges& sets) {
    const auto width = static_cast<std::ptrdiff_t>(basis_->input().columns());
    for (; measured_ < std::ssize(gains_); measured_ += width) {
      const auto end = gains_.rend() - measured_;
      input_spread_ += sets.over_input(std::vector<double>(end - width, end));
    }
    lp::Interval sum = sets.over_initial(basis_->initial().form(normal_).coefficients);
    return sum += input_spread_;
  }

private:
  void add_gain(const lp::Form& gain) {
    const std::vector<double>& added = gain.coefficients;
    if (basis_->constant_input()) {
      input_radius_ = 0;
      for (std::size_t i = 0; i < added.size(); ++i) {
        input_radius_ += std::abs(gains_[i] += added[added.size() - 1 - i]);
      }
    } else {
      gains_.insert(gains_.end(), added.rbegin(), added.rend());
      input_radius_ += gain.range().radius;
    }
  }

  void measure() {
    const lp::Range start = basis_->initial().form(normal_).range();
    const double center = start.center + static_cast<double>(drift_);
    const double radius = start.radius + input_radius_;
    const double magnitude =
        normal_.cwiseAbs().dot(basis_->initial().center().cwiseAbs()) + drift_magnitude_ + radius;
    const double change = std::abs(center - range_.center) + std::abs(radius - range_.radius);
    range_ = {center, radius, rounding_.update(step_, magnitude, change)};
  }

  const Basis* basis_;
  Step step_;
  Eigen::VectorXd normal_;
  std::vector<double> gains_;  ///< The input columns' coefficients, from the last to the first.
  long double drift_ = 0;
  double drift_magnitude_ = 0;
  double input_radius_ = 0;
  std::ptrdiff_t measured_ = 0;  ///< How many of `gains_` are in `input_spread_`.
  lp::Interval input_spread_;
  RoundingModel rounding_;
  lp::Range range_;
};

struct PushedNormals {
  StepMap map;
  std::map<std::map<Symbol, double>, PushedNormal> by_terms{};
};

class PushedImage final : public Image {
public:
  PushedImage(const Basis& basis, Step step, std::shared_ptr<PushedNormals> normals)
      : Image(basis, step), normals_(std::move(normals)) {}

  [[nodiscard]] lp::Interval spread(const Expression& expression, Step input_step,
                                    SetRanges& sets) const override {
    if (basis().constant_input() || expression.uses(Symbol::Kind::input))
      return Image::spread(expression, input_step, sets);
    const lp::Interval plain = pushed(expression).spread(sets);
    return sign_of(expression) > 0 ? plain : lp::Interval{-plain.high, -plain.low};
  }

  [[nodiscard]] Ref advanced(ModeId /*mode*/) const override {
    return std::make_shared<PushedImage>(basis(), step().next(), normals_);
  }
  [[nodiscard]] Ref reset(const std::vector<Assignment>& /*assignments*/) const override {
    throw std::logic_error("a model with transitions needs whole stars");
  }
  [[nodiscard]] std::size_t first_live() const override { return 0; }
  [[nodiscard]] std::size_t footprint() const override { return 0; }
  [[nodiscard]] lp::Interval fingerprint() const override { return {}; }
  [[nodiscard]] bool same_as(const Image& /*other*/) const override { return true; }

private:
  [[nodiscard]] lp::Form state_form(const Expression& expression) const override {
    return lp::Form{}.add(sign_of(expression), pushed(expression).form());
  }

  [[nodiscard]] lp::Range state_range(const Expression& expression) const override {
    lp::Range range = pushed(expression).range();
    range.center *= sign_of(expression);
    return range;
  }

  /// The two sides of a band share one normal.
  static double sign_of(const Expression& expression) {
    return expression.terms.begin()->second < 0 ? -1 : 1;
  }

  [[nodiscard]] PushedNormal& pushed(const Expression& expression) const {
    const Expression key = expression.times(sign_of(expression));
    auto known = normals_->by_terms.find(key.terms);
    if (known == normals_->by_terms.end()) {
      auto normal = coefficients_of(key, Symbol::Kind::state, basis().initial().center().size());
      known = normals_->by_terms.try_emplace(key.terms, std::move(normal), basis()).first;
    }
    known->second.advance_to(step(), normals_->map);
    return known->second;
  }

  std::shared_ptr<PushedNormals> normals_;
};

}  // namespace

Image::Ref pushed_image(const Model& model, const Basis& basis) {
  PushedNormals normals{StepMap(model.modes.at(model.initial_mode).dynamics, model.dt)};
  return std::make_shared<PushedImage>(basis, Step{},
                                       std::make_shared<PushedNormals>(std::move(normals)));
}

}  // namespace dodona::reach::detail

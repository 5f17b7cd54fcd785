#include "rows.hpp"

#include <map>
#include <optional>

#include <dodona/reach/step_map.hpp>

#include "../recheck/stepper.hpp"
#include "../sample/krylov.hpp"

namespace dodona::reach::detail {
namespace {

/// The builder's arithmetic: tracked numbers, or for a large system Krylov steps.
class TrackedStrides {
public:
  using Number = Tracked;
  static Tracked read(double number) { return Tracked::meant(number); }
  static Tracked tidied(Tracked number) { return number.normalized(); }
  static std::pair<double, double> parts(Tracked number) {
    return {number.rounded(), number.uncertainty()};
  }

  TrackedStrides(const Course& course, Effort& effort) : course_(course), effort_(effort) {}

  void step(std::optional<double> time, std::size_t uses, std::vector<Tracked>& row) {
    const Dynamics& dynamics = course_.dynamics;
    moved_.resize(row.size());
    if (time && std::ssize(row) > StepMap::large) {
      constexpr double usual_vectors = 24;
      // Only one is kept, since each holds dozens of vectors.
      if (!krylov_ || krylov_time_ != time)
        krylov_.emplace(dynamics, *time, Flow::Direction::backward, effort_.stop());
      krylov_time_ = time;
      effort_.spend(usual_vectors *
                    static_cast<double>(dynamics.a.nonZeros() + 4 * std::ssize(row)));
      if (!krylov_->step(row, moved_, !krylov_->contracts()))
        throw OutOfReach("the dynamics are too stiff, or too unstable, for this many states");
    } else {
      constexpr double steps_a_row = 12;  // To form the exponential.
      const auto [known, added] =
          flows_.try_emplace(time, dynamics, time, Flow::Direction::backward, uses, effort_.stop());
      const double forming = added && time ? steps_a_row * static_cast<double>(row.size()) : 0;
      effort_.spend((1 + forming) *
                    (Effort::a_bound + static_cast<double>(known->second.entries())));
      known->second.step(row, moved_);
    }
    row.swap(moved_);
  }

private:
  const Course& course_;
  Effort& effort_;
  std::map<std::optional<double>, Flow> flows_;
  std::optional<KrylovFlow> krylov_;
  std::optional<double> krylov_time_;
  std::vector<Tracked> moved_;
};

/// The second opinion's.
class DoubleDoubleStrides {
public:
  using Number = DoubleDouble;
  static DoubleDouble read(double number) { return DoubleDouble::read(number); }
  static DoubleDouble tidied(const DoubleDouble& number) { return number; }
  static std::pair<double, double> parts(const DoubleDouble& number) {
    return {number.value(), number.doubt()};
  }

  DoubleDoubleStrides(const Course& course, Effort& effort) : course_(course), effort_(effort) {}

  void step(std::optional<double> time, std::size_t uses, DoubleDoubles& row) {
    row = steppers_.try_emplace(time, course_.dynamics, time, false, uses, effort_.stop())
              .first->second(std::move(row));
  }

private:
  const Course& course_;
  Effort& effort_;
  std::map<std::optional<double>, Stepper> steppers_;
};

template <class Arithmetic>
class RowsIn final : public Rows {
public:
  RowsIn(const Course& course, Effort& effort)
      : course_(course),
        effort_(effort),
        arithmetic_(course, effort),
        states_(static_cast<std::size_t>(course.states())),
        width_(states_ + static_cast<std::size_t>(course.inputs()) + 1) {}

  void restart() override {
    rows_.assign(course_.normals.size(), Row(width_));
    for (std::size_t i = 0; i < rows_.size(); ++i)
      std::ranges::transform(course_.normals[i], rows_[i].begin(), Arithmetic::read);
  }

  void advance(int level) override {
    for (Row& row : rows_) step(level, row);
  }

  void read(std::size_t normal, Eigen::VectorXd& row, Eigen::VectorXd& error) const override {
    row.resize(static_cast<Eigen::Index>(width_));
    error.resize(row.size());
    for (Eigen::Index i = 0; const Number& number : rows_[normal]) {
      std::tie(row(i), error(i)) = Arithmetic::parts(number);
      ++i;
    }
  }

  StepMatrix matrix(int level) override {
    if (power_.empty() || level > power_level_) start_power(std::max(level, 0));
    while (power_level_ > level) square();
    const Eigen::Index size = course_.states();
    StepMatrix result{Eigen::MatrixXd(size, size), Eigen::MatrixXd(size, size)};
    for (Eigen::Index i = 0; i < size; ++i) {
      for (Eigen::Index j = 0; j < size; ++j) {
        std::tie(result.entries(i, j), result.errors(i, j)) =
            Arithmetic::parts(power_[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)]);
      }
    }
    return result;
  }

private:
  using Number = typename Arithmetic::Number;
  using Row = std::vector<Number>;

  void step(int level, Row& row) {
    std::fill(row.begin() + course_.states(), row.end(), Number{});
    const auto uses = static_cast<std::size_t>(course_.steps + 1) * course_.normals.size();
    arithmetic_.step(course_.dt ? std::optional(std::ldexp(*course_.dt, -level)) : std::nullopt,
                     uses, row);
  }

  void start_power(int level) {
    power_.assign(states_, Row(width_));
    for (std::size_t i = 0; i < states_; ++i) {
      power_[i][i] = Arithmetic::read(1);
      step(level, power_[i]);
    }
    power_level_ = level;
  }

  void square() {
    constexpr double a_product = 12;
    std::vector<Row> product(states_, Row(states_));
    for (std::size_t i = 0; i < states_; ++i) {
      for (std::size_t k = 0; k < states_; ++k) {
        if (power_[i][k].is_zero()) continue;
        effort_.spend(a_product * static_cast<double>(states_));
        for (std::size_t j = 0; j < states_; ++j) {
          if (!power_[k][j].is_zero()) product[i][j] += power_[i][k] * power_[k][j];
        }
      }
      for (Number& entry : product[i]) entry = Arithmetic::tidied(entry);
    }
    power_ = std::move(product);
    --power_level_;
  }

  const Course& course_;
  Effort& effort_;
  Arithmetic arithmetic_;
  std::size_t states_;
  std::size_t width_;
  std::vector<Row> rows_;
  std::vector<Row> power_;  ///< The last matrix, from which a coarser one is squared.
  int power_level_ = 0;
};

}  // namespace

std::unique_ptr<Rows> rows_of(const Course& course, Derivation derivation, Effort& effort) {
  if (derivation == Derivation::builder)
    return std::make_unique<RowsIn<TrackedStrides>>(course, effort);
  return std::make_unique<RowsIn<DoubleDoubleStrides>>(course, effort);
}

}  // namespace dodona::reach::detail

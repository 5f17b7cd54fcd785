#include "flow.hpp"

#include <algorithm>
#include <utility>

#include <dodona/core/detail/each_isa.hpp>
#include <dodona/core/detail/hash.hpp>
#include <dodona/core/stopped.hpp>
#include <dodona/reach/step_map.hpp>

namespace dodona::reach::detail {
namespace {

/// How to take exp(dt A): as a power of the exponential over 2^-halvings of the step.
struct Plan {
  Plan(const Dynamics& dynamics, double dt, std::size_t uses) {
    const auto size = static_cast<double>(dynamics.a.rows() + dynamics.b.cols());
    const int scale = scale_of(rate_of(dynamics.a), dt);
    const int for_series = std::max(0, scale - 2);
    const int for_squaring = std::max(0, scale + 4);
    constexpr double work_an_entry = 400;  // Dozens of terms, on tiles that are mostly empty.
    const double by_series = std::ldexp(static_cast<double>(uses), for_series) * work_an_entry *
                             (static_cast<double>(dynamics.a.nonZeros()) + size);
    const double by_squaring =
        size * size * (size * (for_squaring + 4) + static_cast<double>(uses));
    formed = size < StepMap::large || by_squaring < by_series;
    halvings = formed ? for_squaring : for_series;
    work = formed ? by_squaring : by_series;
  }

  /// The least power of two, from 2^-4 on, that reaches rate * dt, a product that may overflow.
  static int scale_of(double rate, double dt) {
    constexpr int beyond_doubles = 2100;
    int scale = -4;
    for (double left = dt; left * rate > 0x1p-4 && scale < beyond_doubles; left /= 2) ++scale;
    return scale;
  }

  bool formed;
  int halvings;
  double work;  ///< In multiplications.
};

/// Divides by a power of two in two parts, since the whole may lie beyond the doubles.
class Halving {
public:
  explicit Halving(int times)
      : first_(std::ldexp(1.0, -(times / 2))), second_(times % 2 == 0 ? first_ : first_ / 2) {}

  Tracked operator()(Tracked number) const {
    return noting_underflow({number.value * first_ * second_, number.error * first_ * second_,
                             number.drift * first_ * second_});
  }

private:
  double first_;
  double second_;
};

/// Divides `term` by `k` and adds it to `sum`. Returns whether it still mattered to some entry.
DODONA_EACH_ISA bool add_term(std::span<Tile> sum, std::span<Tile> term, int k, double negligible) {
  const Tracked factor = Tracked{1} / Tracked{static_cast<double>(k)};
  std::array<double, Tile::lanes> mattered{};
  for (std::size_t at = 0; at < sum.size(); ++at) {
    Tile& total = sum[at];
    Tile& part = term[at];
#pragma omp simd
    for (std::size_t lane = 0; lane < Tile::lanes; ++lane) {
      part.set(lane, factor * part[lane]);
      total.set(lane, total[lane] + part[lane]);
      const double size = std::abs(part.value[lane]) + std::abs(part.error[lane]);
      const double excess =
          size - (error_model::last_term * std::abs(total.value[lane]) + negligible);
      const double finite = excess < HUGE_VAL ? excess : 0;  // An overflow ends the series.
      mattered[lane] = finite > 0 ? 1 : mattered[lane];
    }
  }
  return mattered != decltype(mattered){};
}

DODONA_EACH_ISA void normalize(std::span<Tile> tiles) {
  for (Tile& tile : tiles) {
#pragma omp simd
    for (std::size_t lane = 0; lane < Tile::lanes; ++lane) tile.set(lane, tile[lane].normalized());
  }
}

/// The least magnitude among the entries that are not exactly 0.
double least_in(std::span<const Tile> tiles) {
  double least = HUGE_VAL;
  for (const Tile& tile : tiles) {
    for (std::size_t lane = 0; lane < Tile::lanes; ++lane) {
      if (!tile[lane].is_zero()) least = std::min(least, std::abs(tile.value[lane]));
    }
  }
  return least;
}

}  // namespace

Sparse stacked(const Dynamics& dynamics) {
  const Eigen::Index states = dynamics.a.rows();
  const Eigen::Index last = states + dynamics.b.cols();
  Sparse result(last + 1, last + 1);
  for (Eigen::Index row = 0; row <= last; ++row) {
    result.startVec(row);
    if (row >= states) continue;
    for (Sparse::InnerIterator entry(dynamics.a, row); entry; ++entry) {
      result.insertBack(row, entry.col()) = entry.value();
    }
    for (Sparse::InnerIterator entry(dynamics.b, row); entry; ++entry) {
      result.insertBack(row, states + entry.col()) = entry.value();
    }
    if (dynamics.c(row) != 0) result.insertBack(row, last) = dynamics.c(row);
  }
  result.finalize();
  return result;
}

double rate_of(const Sparse& a) {
  constexpr int powers = 8;  // So three square roots give their mean.
  const Sparse magnitudes = a.cwiseAbs();
  Eigen::VectorXd image = Eigen::VectorXd::Ones(a.rows());
  double rate = 1;
  for (int i = 0; i < powers && rate > 0; ++i) {
    image = magnitudes * image;
    const double growth = image.maxCoeff();
    rate *= std::sqrt(std::sqrt(std::sqrt(growth)));
    image /= growth;
  }
  return std::isnan(rate) ? HUGE_VAL : rate;
}

double Flow::work(const Dynamics& dynamics, std::optional<double> dt, std::size_t uses) {
  return dt ? Plan(dynamics, *dt, uses).work : 0;
}

Flow::Flow(const Dynamics& dynamics, std::optional<double> dt, Direction direction,
           std::size_t uses, std::stop_token stop)
    : size_(static_cast<std::size_t>(dynamics.a.rows() + dynamics.b.cols() + 1)),
      stop_(std::move(stop)),
      matrix_(size_),
      term_(Tile::needed_for(size_)),
      next_(term_),
      moved_(term_),
      reached_(term_) {
  Sparse source = stacked(dynamics);
  if (direction == Direction::forward) source = Sparse(source.transpose());
  const std::optional<Plan> plan = dt ? std::optional(Plan(dynamics, *dt, uses)) : std::nullopt;
  Tracked time{1};
  if (dt) {
    time = Tracked::meant(*dt);
    time.drift += error_model::sampling_time * *dt;
  }
  const Halving halved(plan ? plan->halvings : 0);
  for (Eigen::Index row = 0; row < source.rows(); ++row) {
    for (Sparse::InnerIterator entry(source, row); entry; ++entry) {
      if (entry.value() == 0) continue;
      const Tracked number = noting_underflow(halved(Tracked::meant(entry.value())) * time);
      matrix_.set(static_cast<std::size_t>(row), static_cast<std::size_t>(entry.col()), number);
      least_ = std::min(least_, std::abs(number.value));
    }
  }
  if (plan && plan->formed) form(plan->halvings);
  if (plan && !plan->formed) strides_ = std::size_t{1} << static_cast<unsigned>(plan->halvings);
}

void Flow::step(std::span<const Tracked> from, std::span<Tracked> to) {
  for (std::size_t i = 0; i < size_; ++i) set_entry(moved_, i, from[i]);
  if (strides_ == 0) {
    multiply(moved_);
    moved_.swap(next_);
  }
  for (std::size_t i = 0; i < strides_; ++i) apply_series(moved_);
  for (std::size_t i = 0; i < to.size(); ++i) to[i] = entry_of(moved_, i);
}

void Flow::apply_series(std::span<Tile> vector) {
  Stopped::throw_if(stop_);
  // A chain of states fills one by one, so some entry is always new, however small.
  double largest = 0;
  for (std::size_t i = 0; i < size_; ++i)
    largest = std::max(largest, std::abs(entry_of(vector, i).rounded()));
  std::ranges::copy(vector, term_.begin());
  for (int k = 1;; ++k) {
    matrix_.multiply(term_, next_);
    term_.swap(next_);
    if (!add_term(vector, term_, k, error_model::negligible_entry * largest)) break;
  }
  // One stride is too short to take a whole number all the way to 0.
  for (std::size_t i = 0; i < size_; ++i) {
    if (!entry_of(vector, i).is_zero()) set_entry(vector, i, noting_underflow(entry_of(vector, i)));
  }
}

void Flow::multiply(std::span<const Tile> vector) {
  matrix_.multiply(vector, next_);
  const auto is_faint = [](Tracked number) {
    return std::abs(number.value) < error_model::whole_from;
  };
  bool any_faint = false;
  for (std::size_t i = 0; i < size_; ++i) any_faint = any_faint || is_faint(entry_of(next_, i));
  if (!any_faint || least_in(vector) * least_ >= error_model::whole_from) return;

  // A vector of vast entries shows which of the zeros are products that have underflowed.
  constexpr double vast = 0x1p400;
  for (std::size_t i = 0; i < size_; ++i)
    set_entry(term_, i, {entry_of(vector, i).is_zero() ? 0 : vast * dodona::detail::scatter(i)});
  matrix_.multiply(term_, reached_);
  for (std::size_t i = 0; i < size_; ++i) {
    if (!entry_of(reached_, i).is_zero()) set_entry(next_, i, noting_underflow(entry_of(next_, i)));
  }
}

void Flow::form(int squarings) {
  const std::size_t width = term_.size();
  std::vector<Tile> rows(size_ * width);
  const auto row = [&](std::size_t i) { return std::span(rows).subspan(i * width, width); };
  for (std::size_t i = 0; i < size_; ++i) {
    set_entry(row(i), i, {1});
    apply_series(row(i));
  }
  for (int done = 0;; ++done) {
    normalize(rows);
    matrix_.assign(rows);
    least_ = least_in(rows);
    if (done == squarings) return;
    for (std::size_t i = 0; i < size_; ++i) {
      Stopped::throw_if(stop_);
      multiply(row(i));
      std::ranges::copy(next_, row(i).begin());
    }
  }
}

}  // namespace dodona::reach::detail

#include "rows.hpp"

#include <algorithm>

namespace dodona::reach::detail {

Rows::Rows(const SafetyProblem& problem, Effort& effort)
    : problem_(problem),
      effort_(effort),
      states_(static_cast<std::size_t>(problem.states())),
      width_(states_ + static_cast<std::size_t>(problem.inputs()) + 1),
      moved_(width_) {}

void Rows::restart() {
  rows_.assign(problem_.normals.size(), Row(width_));
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    std::ranges::transform(problem_.normals[i], rows_[i].begin(),
                           [](double entry) { return Tracked::meant(entry); });
  }
}

void Rows::advance(int level) {
  for (Row& row : rows_) step(level, row);
}

void Rows::read(std::size_t normal, Eigen::VectorXd& row, Eigen::VectorXd& error) const {
  row.resize(static_cast<Eigen::Index>(width_));
  error.resize(row.size());
  for (Eigen::Index i = 0; const Tracked& number : rows_[normal]) {
    row(i) = number.rounded();
    error(i++) = number.uncertainty();
  }
}

StepMatrix Rows::matrix(int level) {
  if (power_.empty() || level > power_level_) start_power(std::max(level, 0));
  while (power_level_ > level) square();
  const Eigen::Index size = problem_.states();
  StepMatrix result{Eigen::MatrixXd(size, size), Eigen::MatrixXd(size, size)};
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = 0; j < size; ++j) {
      const Tracked& entry = power_[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)];
      result.entries(i, j) = entry.rounded();
      result.errors(i, j) = entry.uncertainty();
    }
  }
  return result;
}

void Rows::step(int level, Row& row) {
  std::fill(row.begin() + problem_.states(), row.end(), Tracked{});
  const auto time = problem_.dt ? std::optional(std::ldexp(*problem_.dt, -level)) : std::nullopt;
  const Dynamics& dynamics = problem_.dynamics;
  const auto uses = static_cast<std::size_t>(problem_.steps + 1) * problem_.normals.size();
  const auto [known, added] =
      samplers_.try_emplace(time, dynamics, time, Flow::Direction::backward, uses, effort_.stop());
  Sampler& sampler = known->second;
  const Sampler::Method method = sampler.quickest();
  if (method == Sampler::Method::exact) {
    constexpr double steps_a_row = 12;  // To form the exponential.
    const double forming = added && time ? steps_a_row * static_cast<double>(width_) : 0;
    effort_.spend((1 + forming) *
                  (Effort::a_bound + static_cast<double>(sampler.flow().entries())));
  } else {
    constexpr double usual_vectors = 24;  // Each sampler holds as many, so only one is kept.
    std::erase_if(samplers_, [&](const auto& other) { return other.first != time; });
    effort_.spend(usual_vectors * static_cast<double>(dynamics.a.nonZeros() + 4 * std::ssize(row)));
  }
  if (!sampler.step(method, row, moved_))
    throw OutOfReach("the dynamics are too stiff, or too unstable, for this many states");
  row.swap(moved_);
}

void Rows::start_power(int level) {
  power_.assign(states_, Row(width_));
  for (std::size_t i = 0; i < states_; ++i) {
    power_[i][i] = Tracked::meant(1);
    step(level, power_[i]);
  }
  power_level_ = level;
}

void Rows::square() {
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
    for (Tracked& entry : product[i]) entry = entry.normalized();
  }
  power_ = std::move(product);
  --power_level_;
}

}  // namespace dodona::reach::detail

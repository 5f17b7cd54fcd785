#include "trace.hpp"

#include <algorithm>
#include <cmath>

#include "../numbers/error_model.hpp"

namespace dodona::reach::detail {
namespace {

constexpr std::size_t most_numbers = 50'000'000;  // 400 MB.
constexpr double overflowing = 1e150;             // Sums and products of these are still numbers.

Eigen::Map<const Eigen::VectorXd> entry_at(const std::vector<double>& all, std::size_t knots,
                                           std::size_t knot) {
  const std::size_t width = all.size() / knots;
  return {std::span(all).subspan(knot * width).data(), static_cast<Eigen::Index>(width)};
}

}  // namespace

Trace::Trace(Workbench& bench, bool dense)
    : bench_(bench),
      dense_(dense),
      tracks_(bench.problem.normals.size()),
      sizes_(tracks_.size(), ByCause::Zero()),
      bends_(tracks_.size()) {
  const bool adds_up = std::ranges::any_of(
      problem().pieces, [](const SafetyProblem::Piece& piece) { return piece.margins.size() > 1; });
  for (const Support& part : problem().initial)
    widths_.push_back(adds_up || part.has_cuts() ? part.generators().rows() : 1);
  bench.rows.restart();
  for (std::size_t normal = 0; normal < tracks_.size(); ++normal) record(normal, 0);
}

void Trace::record(std::size_t normal, double stride) {
  const SafetyProblem& own = problem();
  const Dynamics& dynamics = own.dynamics;
  const double step = own.dt.value_or(1);
  effort().spend(Effort::a_knot +
                 static_cast<double>(4 * dynamics.a.nonZeros() + 16 * own.states()));
  bench_.rows.read(normal, row_, error_);
  if (!row_.allFinite() || !error_.allFinite() || row_.lpNorm<Eigen::Infinity>() > overflowing)
    throw OutOfReach("the dynamics overflow");
  const auto row = row_.head(own.states());
  if (dense_) {
    bends_[normal][0] = (dynamics.a.transpose() * (dynamics.a.transpose() * row)).cwiseAbs();
    bends_[normal][1] = error_.head(row.size()) + bench_.envelope.rounding() * row.cwiseAbs();
  }
  error_ += error_model::hull * row_.cwiseAbs();

  Track& track = tracks_[normal];
  const std::size_t center = track.start.size();
  track.start.push_back(0);
  for (std::size_t i = 0; i < widths_.size(); ++i) {
    track.start[center] += own.initial[i].center().dot(row);
    const Eigen::VectorXd columns = own.initial[i].generators() * row;
    if (widths_[i] == columns.size()) {
      track.start.insert(track.start.end(), columns.begin(), columns.end());
    } else {
      track.start.push_back(columns.lpNorm<1>());
    }
  }
  Eigen::VectorXd gain = row_.tail(own.inputs() + 1);
  if (dense_) gain << step * (dynamics.b.transpose() * row), step * dynamics.c.dot(row);
  track.gain.insert(track.gain.end(), gain.begin(), gain.end());
  for (const Eigen::Index state : own.disturbed)
    track.kernel.push_back(step * std::abs(row(state)));

  const ByCause per_step(1, step, step);
  ByCause error = per_step * (own.sizes.transpose() * error_.head(row.size())).array();
  if (!dense_)
    error(by_inputs) =
        error_.segment(row.size(), own.inputs()).dot(own.input_sizes) + error_.tail(1)(0);
  track.errors.push_back(error);
  if (own.scope.forever) {
    const Eigen::MatrixXd most = (row.cwiseAbs() + error_.head(row.size())).transpose();
    const Eigen::MatrixX2d& lasting = bench_.envelope.for_ever();
    track.rest.emplace_back(bound_product(most, lasting.col(0))(0),
                            bound_product(most, lasting.col(1))(0));
  }

  const ByCause now = per_step * (own.sizes.transpose() * row.cwiseAbs()).array();
  ByCause& size = sizes_[normal];
  size = ByCause(std::max(size(by_start), now(by_start)), size(by_inputs) + stride * now(by_inputs),
                 size(by_disturbance) + stride * now(by_disturbance));
}

std::vector<ByCause> Trace::remainders(int level) const {
  std::vector<ByCause> all(tracks_.size(), ByCause::Zero());
  if (!dense_) return all;
  const Envelope::Stride& envelope = bench_.envelope.over(level);
  const double step = problem().dt.value_or(1);
  const double time = std::ldexp(step, -level);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto& [bend, error] = bends_[i];
    all[i] = (1 + error_model::hull) * time * time / 8 * ByCause(1, step, step) *
             (envelope.sizes.transpose() * bend + envelope.bent.transpose() * error).array();
  }
  return all;
}

void Trace::advance(int level) {
  const double stride = std::ldexp(1.0, -level);
  const double next = knots_.back() + stride;
  if (next - knots_.back() != stride) throw OutOfReach("the strides would be too short to count");
  const std::vector<ByCause> added = remainders(level);
  bench_.rows.advance(level);
  std::size_t numbers = 0;
  for (std::size_t normal = 0; normal < tracks_.size(); ++normal) {
    if (!(added[normal] < overflowing).all()) throw OutOfReach("a stride has no finite remainder");
    Track& track = tracks_[normal];
    track.remainders.push_back(added[normal]);
    record(normal, stride);
    numbers += track.start.size() + track.gain.size() + track.kernel.size() + 8 * knots_.size();
  }
  knots_.push_back(next);
  if (numbers + knots_.size() > most_numbers) throw OutOfReach("it would take too many strides");
  if (strides_.empty() || strides_.back().level != level) strides_.push_back({level});
  ++strides_.back().count;
}

Eigen::Map<const Eigen::VectorXd> Trace::start(std::size_t normal, std::size_t knot) const {
  return entry_at(tracks_[normal].start, knots_.size(), knot);
}

Eigen::Map<const Eigen::VectorXd> Trace::gain(std::size_t normal, std::size_t knot) const {
  return entry_at(tracks_[normal].gain, knots_.size(), knot);
}

std::size_t Trace::stride_at(double moment) const {
  const auto next = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, moment);
  return static_cast<std::size_t>(next - knots_.begin()) - 1;
}

bool Trace::each_span(double from, double to,
                      const std::function<bool(double, double)>& visit) const {
  for (std::size_t knot = stride_at(from); knot < knots_.size() && knots_[knot] <= to; ++knot) {
    if (!dense_) {
      if (knots_[knot] >= from && !visit(knots_[knot], knots_[knot])) return false;
    } else if (knot + 1 < knots_.size() && (knots_[knot] < to || from == to)) {
      if (!visit(std::max(from, knots_[knot]), std::min(to, knots_[knot + 1]))) return false;
    }
  }
  return true;
}

}  // namespace dodona::reach::detail

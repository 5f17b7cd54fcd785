#include "support.hpp"

#include <algorithm>

#include <dodona/lp/frame.hpp>
#include <dodona/lp/lemma.hpp>
#include <dodona/lp/optimize.hpp>

namespace dodona::reach::detail {

Support::Support(const lp::Polytope& set) {
  if (!set.cuts.empty()) table_.flatten(lp::Frame::of(set).inside(table_, set), cuts_);
}

Support::Support(const lp::Polytope& set, std::span<const Eigen::Index> places, Eigen::Index size)
    : Support(set) {
  const lp::Frame frame = lp::Frame::of(set);
  center_.setZero(size);
  std::vector<Eigen::Triplet<double, Eigen::Index>> entries;
  const auto add = [&](Eigen::Index column, std::size_t coordinate, double entry) {
    if (places[coordinate] != unread && entry != 0)
      entries.emplace_back(column, places[coordinate], entry);
  };
  for (Eigen::Index column = 0; const std::size_t i : frame.coordinates())
    add(column++, i, set.box[i].radius());
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    const auto row = static_cast<Eigen::Index>(i);
    if (places[i] != unread) center_(places[i]) = frame.center()(row);
    for (Eigen::Index j = 0; set.zonotope && j < set.zonotope->generators.cols(); ++j)
      add(j, i, set.zonotope->generators(row, j));
  }
  generators_.resize(static_cast<Eigen::Index>(frame.columns()), size);
  generators_.setFromTriplets(entries.begin(), entries.end());
}

double Support::work() const {
  return has_cuts() ? Effort::an_lp : 4 * static_cast<double>(generators_.nonZeros());
}

double Support::greatest(const Vector& coefficients, Judge* judge) const {
  const double over_box = coefficients.lpNorm<1>();
  if (!has_cuts() || over_box == 0) return over_box;
  const lp::Form form{{coefficients.begin(), coefficients.end()}};
  return lp::upper_bound(table_, cuts_, form,
                         judge != nullptr ? judge->multipliers(table_, cuts_, form)
                                          : lp::multipliers_for(table_, cuts_, form));
}

Eigen::VectorXd Support::best(const Vector& coefficients) const {
  if (!has_cuts()) return coefficients.cwiseSign();
  const std::array form{lp::Form{{coefficients.begin(), coefficients.end()}}};
  std::optional<lp::Optimum> top = lp::maximize(table_, cuts_, form);
  if (!top) throw OutOfReach("no point was found in the initial set or an input set");
  top->point.resize(form[0].coefficients.size());
  return Eigen::Map<const Eigen::VectorXd>(top->point.data(), coefficients.size());
}

double Support::operator()(const Vector& normal) const {
  if (has_cuts()) return center_.dot(normal) + greatest(generators_ * normal);
  double sum = center_.dot(normal);
  for (Eigen::Index row = 0; row < generators_.rows(); ++row)
    sum += std::abs(generators_.row(row).dot(normal));
  return sum;
}

}  // namespace dodona::reach::detail

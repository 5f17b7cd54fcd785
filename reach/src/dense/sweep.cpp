#include "sweep.hpp"

#include <utility>

#include "../flow/exponentials.hpp"
#include "choices.hpp"

namespace dodona::reach::detail {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

Moment::Moment(const TimedAutomaton::Place& place, MatrixXd its_set) : set(std::move(its_set)) {
  const MatrixXd values = place.rows * set;
  center = values.col(0);
  radius = values.rightCols(set.cols() - 1).cwiseAbs().rowwise().sum();
  bend = MatrixXd(place.second_derivative * set).cwiseAbs().rowwise().sum();
}

// Over one stride a signal does what its mean does, but for a stray. For a part of the stride, the
// mean is one of a signal that waits at the centre first.
Response::Response(const TimedAutomaton& automaton, const TimedAutomaton::Place& place,
                   const TimedAutomaton::Stride& stride)
    : place_(place),
      stride_(stride),
      newest_(MatrixXd(stride.matrix * automaton.swing) - automaton.swing),
      inputs_(newest_.cols()),
      generators_(MatrixXd::Zero(automaton.size(), 1)),
      box_(VectorXd::Zero(automaton.size())),
      radius_(VectorXd::Zero(place.rows.rows())) {
  if (inputs_ == 0) return;
  add_box(newest_, stray_within(place.generator.topRows(automaton.states).cwiseAbs(), stride.growth,
                                automaton.swing_box(), stride.time)
                       .at_end);
}

void Response::advance() {
  if (inputs_ == 0) return;
  radius_ += MatrixXd(place_.rows * newest_).cwiseAbs().rowwise().sum();
  box_ += newest_.rightCols(newest_.cols() - inputs_).cwiseAbs().rowwise().sum();
  if (count_ > choice::most_input_generators + 2 * box_.size()) {
    generators_.conservativeResize(Eigen::NoChange, count_);
    reduce(generators_, choice::most_input_generators / 2 + box_.size(), 0);
    count_ = generators_.cols();
  }
  if (count_ + inputs_ > generators_.cols())
    generators_.conservativeResize(Eigen::NoChange, 2 * (count_ + inputs_));
  generators_.middleCols(std::exchange(count_, count_ + inputs_), inputs_) =
      newest_.leftCols(inputs_);
  newest_ = MatrixXd(stride_.matrix * newest_);
}

void Response::add_to(MatrixXd& set, VectorXd& box) const {
  set.conservativeResize(Eigen::NoChange, set.cols() + count_ - 1);
  set.rightCols(count_ - 1) = generators_.middleCols(1, count_ - 1);
  box += box_;
}

VectorXd bulge(const Moment& from, const TimedAutomaton::Stride& stride) {
  const Index states = stride.growth.rows();
  VectorXd all = VectorXd::Zero(from.bend.size());
  all.head(states) = stride.growth * from.bend.head(states) * (stride.time * stride.time / 8);
  return all;
}

MatrixXd swept(std::span<const Moment> moments, const TimedAutomaton::Stride& stride,
               const Response& response, Index kept) {
  const MatrixXd mean = (moments.front().set + moments.back().set) / 2;
  const MatrixXd half = (moments.back().set - moments.front().set) / 2;
  const Index rest = mean.cols() - 1 - kept;
  VectorXd box = VectorXd::Zero(mean.rows());
  VectorXd curve = box;
  for (std::size_t i = 0; i + 1 < moments.size(); ++i) {
    const double place = 2 * static_cast<double>(i) / static_cast<double>(moments.size() - 1) - 1;
    box = box.cwiseMax((moments[i].set - mean - place * half).cwiseAbs().rowwise().sum());
    curve = curve.cwiseMax(bulge(moments[i], stride));
  }
  box += curve + half.rightCols(rest).cwiseAbs().rowwise().sum();
  MatrixXd set(mean.rows(), mean.cols() + 1 + kept);
  set << mean.leftCols(1 + kept), half.leftCols(1 + kept), mean.rightCols(rest);
  response.add_to(set, box);
  add_box(set, box);
  return set;
}

}  // namespace dodona::reach::detail

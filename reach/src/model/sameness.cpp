#include "sameness.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace dodona::reach::detail {
namespace {

/// As a function object, so that its overloads can call each other in any order.
struct Same {
  template <class T>
  bool operator()(const T& a, const T& b) const {
    return a == b;
  }
  template <class T>
  bool operator()(const std::vector<T>& a, const std::vector<T>& b) const {
    return std::ranges::equal(a, b, *this);
  }
  template <class T>
  bool operator()(const std::optional<T>& a, const std::optional<T>& b) const {
    return a && b ? (*this)(*a, *b) : !a && !b;
  }
  template <int Columns>
  bool operator()(const Eigen::Matrix<double, Eigen::Dynamic, Columns>& a,
                  const Eigen::Matrix<double, Eigen::Dynamic, Columns>& b) const {
    return a.size() == b.size() && (a.size() == 0 || (a.rows() == b.rows() && a == b));
  }
  bool operator()(const Sparse& a, const Sparse& b) const {
    return a.rows() == b.rows() && a.cols() == b.cols() && Sparse(a - b).coeffs().isZero(0);
  }
  /// A lone operand stands for its conjunction, and an equality has no sign.
  bool operator()(const Predicate& a, const Predicate& b) const {
    const auto is_wrapped = [](const Predicate& one) {
      return one.parts.size() == 1 && one.kind != Predicate::Kind::negation;
    };
    if (is_wrapped(a)) return (*this)(a.parts[0], b);
    if (is_wrapped(b)) return (*this)(a, b.parts[0]);
    return a.kind == b.kind && a.mode == b.mode && (*this)(a.parts, b.parts) &&
           (a.expression == b.expression ||
            (a.kind == Predicate::Kind::equals_zero && a.expression == b.expression.times(-1)));
  }

  template <class T, class... Members>
  [[nodiscard]] bool in(const T& a, const T& b, Members... members) const {
    return ((*this)(a.*members, b.*members) && ...);
  }
  bool operator()(const lp::Interval& a, const lp::Interval& b) const {
    return in(a, b, &lp::Interval::low, &lp::Interval::high);
  }
  bool operator()(const lp::HalfSpace& a, const lp::HalfSpace& b) const {
    return in(a, b, &lp::HalfSpace::normal, &lp::HalfSpace::bound);
  }
  bool operator()(const lp::Zonotope& a, const lp::Zonotope& b) const {
    return in(a, b, &lp::Zonotope::center, &lp::Zonotope::generators);
  }
  bool operator()(const lp::Polytope& a, const lp::Polytope& b) const {
    return in(a, b, &lp::Polytope::box, &lp::Polytope::cuts, &lp::Polytope::zonotope);
  }
  bool operator()(const Dynamics& a, const Dynamics& b) const {
    return in(a, b, &Dynamics::a, &Dynamics::b, &Dynamics::c);
  }
  bool operator()(const Mode& a, const Mode& b) const {
    return in(a, b, &Mode::name, &Mode::dynamics, &Mode::invariant, &Mode::input_constraint,
              &Mode::terminal);
  }
  bool operator()(const Assignment& a, const Assignment& b) const {
    return in(a, b, &Assignment::state, &Assignment::value);
  }
  bool operator()(const Transition& a, const Transition& b) const {
    return in(a, b, &Transition::from, &Transition::to, &Transition::guard, &Transition::reset,
              &Transition::urgent);
  }
  bool operator()(const Kink& a, const Kink& b) const {
    return in(a, b, &Kink::argument, &Kink::gated);
  }
  bool operator()(const Update& a, const Update& b) const {
    return in(a, b, &Update::period, &Update::offset, &Update::kinks, &Update::reset);
  }
  bool operator()(const Output& a, const Output& b) const {
    return in(a, b, &Output::name, &Output::value);
  }
  bool operator()(const Proposition& a, const Proposition& b) const {
    return in(a, b, &Proposition::name, &Proposition::predicate);
  }
  bool operator()(const Parameter& a, const Parameter& b) const {
    return in(a, b, &Parameter::name, &Parameter::value);
  }
  bool operator()(const Phase& a, const Phase& b) const {
    return in(a, b, &Phase::from, &Phase::set);
  }
  bool operator()(const Start& a, const Start& b) const {
    return in(a, b, &Start::mode, &Start::condition);
  }
};

}  // namespace

bool same_problem(const Model& a, const Model& b) {
  constexpr double saved_precision = 1e-7;  // Of an overhang, which a file keeps within a horizon.
  const Same same;
  return same.in(a, b, &Model::dt, &Model::period, &Model::steps, &Model::states, &Model::inputs,
                 &Model::outputs, &Model::modes, &Model::transitions, &Model::initial,
                 &Model::input_mode, &Model::propositions, &Model::jumps, &Model::parameters,
                 &Model::updates, &Model::input_kinds) &&
         same(a.all_starts(), b.all_starts()) && same(a.phases(), b.phases()) &&
         a.specification.text == b.specification.text &&
         std::abs(a.overhang - b.overhang) < saved_precision;
}

bool same_inputs(const Model& model, const Model& stated) {
  return model.steps <= stated.steps &&
         Same{}.in(model, stated, &Model::dt, &Model::period, &Model::input_schedule);
}

}  // namespace dodona::reach::detail

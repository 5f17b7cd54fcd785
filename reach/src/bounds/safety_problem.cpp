#include "safety_problem.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include <dodona/reach/detail/invariant.hpp>
#include <dodona/reach/detail/pieces.hpp>

#include "../flow/flow.hpp"
#include "../syntax/noise.hpp"

namespace dodona::reach::detail {
namespace {

using Eigen::Index;

/// A margin over the stacked (x, u, 1), and the magnitudes by which it may be off.
struct Split {
  std::map<Index, double> known;
  std::map<Index, double> unknown;
};

/// Builds a SafetyProblem. Its indices are those of the model's stacked (x, u, 1).
class ProblemBuilder {
public:
  ProblemBuilder(const OuterModel& outer, SafetyProblem& problem)
      : outer_(outer),
        model_(outer.model),
        problem_(problem),
        states_(std::ssize(model_.states)),
        one_(states_ + std::ssize(model_.inputs)),
        held_(model_.input_mode == InputMode::constant),
        middle_(stacked(model_.modes.front().dynamics)),
        radius_(stacked(outer.radius)),
        places_(static_cast<std::size_t>(one_) + 1, Support::unread) {}

  void build() {
    const std::vector<std::vector<Split>> pieces = split_pieces();
    find_seen_states();
    add_sets();
    add_dynamics();
    for (const auto& piece : pieces) {
      for (const Split& margin : piece) gauge(margin.unknown);
    }
    add_disturbance();
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      for (const Split& margin : pieces[i]) problem_.pieces[i].margins.push_back(margin_of(margin));
    }
  }

private:
  [[nodiscard]] bool is_state(Index i) const { return i < (held_ ? one_ : states_); }
  [[nodiscard]] Index place(Index i) const { return places_[static_cast<std::size_t>(i)]; }

  void see(Index i) {
    if (!is_state(i) || place(i) != Support::unread) return;
    places_[static_cast<std::size_t>(i)] = 0;
    seen_.push_back(i);
  }

  std::map<Index, double> stacked_terms(const Expression& expression) {
    std::map<Index, double> terms;
    if (expression.constant != 0) terms[one_] = expression.constant;
    for (const auto& [symbol, value] : expression.terms)
      terms[static_cast<Index>(symbol.index) + (symbol.kind == Symbol::Kind::input ? states_ : 0)] =
          value;
    for (const auto& term : terms) see(term.first);
    return terms;
  }

  std::vector<std::vector<Split>> split_pieces() {
    std::vector<std::vector<Split>> all;
    const Scope scope = problem_.scope;
    for (std::size_t clause = 0;
         const auto& [unsafe, steps, overhang] :
         clauses_of(model_.specification.formula).value_or(std::vector<Clause>{})) {
      const double from = static_cast<double>(steps.first) - (scope.dense ? overhang[0] : 0);
      const double to = scope.forever && steps.last == model_.steps
                            ? HUGE_VAL
                            : static_cast<double>(steps.last) + (scope.dense ? overhang[1] : 0);
      const double lag = outer_.lags.empty() ? 0 : outer_.lags[clause++];
      for (const Margins& piece : convex_pieces(predicate_of(model_, unsafe), ModeId{})) {
        problem_.pieces.push_back({from, to, {}, lag});
        all.emplace_back();
        for (const Expression& margin : piece) {
          const auto [known, radius] = without_noise(margin, outer_.noise, model_);
          all.back().push_back({stacked_terms(known), stacked_terms(radius)});
        }
      }
    }
    return all;
  }

  void find_seen_states() {
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
    for (std::size_t next = 0; next < seen_.size(); ++next) {
      for (const Sparse* matrix : {&middle_, &radius_}) {
        for (Sparse::InnerIterator entry(*matrix, seen_[next]); entry; ++entry) {
          if (entry.value() != 0) see(entry.col());
        }
      }
    }
    std::ranges::sort(seen_);
    for (Index to = 0; const Index from : seen_) places_[static_cast<std::size_t>(from)] = to++;
    size_ = std::max<Index>(1, std::ssize(seen_));
  }

  void add_sets() {
    const auto magnitude = [](lp::Interval side) { return std::max(-side.low, side.high); };
    problem_.sizes.setZero(size_, 3);
    const auto add_initial = [&](const lp::Polytope& set, Index first) {
      const auto own = std::span(places_).subspan(static_cast<std::size_t>(first), set.dimension());
      problem_.initial.emplace_back(set, own, size_);
      for (std::size_t i = 0; i < own.size(); ++i) {
        if (own[i] != Support::unread) problem_.sizes(own[i], by_start) = magnitude(set.box[i]);
      }
    };
    add_initial(model_.initial, 0);
    if (held_) add_initial(outer_.inputs.front().set, states_);

    std::vector<Index> inputs(held_ ? 0 : model_.inputs.size());
    std::iota(inputs.begin(), inputs.end(), 0);
    problem_.input_sizes.setZero(std::ssize(inputs));
    for (const auto& [from, set, inner] : outer_.inputs) {
      problem_.phases.push_back({from, {held_ ? lp::Polytope{} : set, inputs, std::ssize(inputs)}});
      if (inner) {
        problem_.phases.back().inner.emplace(inner->set, inputs, std::ssize(inputs));
        problem_.phases.back().slack = inner->slack;
      }
      for (const Index i : inputs) {
        problem_.input_sizes(i) =
            std::max(problem_.input_sizes(i), magnitude(set.box[static_cast<std::size_t>(i)]));
      }
    }
  }

  /// Of a varying input, or of the 1.
  [[nodiscard]] double size_of(Index i) const {
    return i == one_ ? 1 : problem_.input_sizes(i - states_);
  }

  void add_dynamics() {
    std::vector<Eigen::Triplet<double, Index>> a;
    std::vector<Eigen::Triplet<double, Index>> b;
    Dynamics& dynamics = problem_.dynamics;
    dynamics.c.setZero(size_);
    for (const Index from : seen_) {
      const Index row = place(from);
      if (from >= states_ && !model_.dt) a.emplace_back(row, row, 1);
      for (Sparse::InnerIterator entry(middle_, from); entry; ++entry) {
        if (entry.value() == 0) continue;
        if (is_state(entry.col())) {
          a.emplace_back(row, place(entry.col()), entry.value());
          continue;
        }
        problem_.sizes(row, by_inputs) += std::abs(entry.value()) * size_of(entry.col());
        if (entry.col() == one_) dynamics.c(row) = entry.value();
        if (entry.col() != one_) b.emplace_back(row, entry.col() - states_, entry.value());
      }
    }
    dynamics.a.resize(size_, size_);
    dynamics.a.setFromTriplets(a.begin(), a.end());
    dynamics.b.resize(size_, problem_.input_sizes.size());
    dynamics.b.setFromTriplets(b.begin(), b.end());
  }

  /// The position of a normal, whose first entry is positive.
  std::size_t normal_for(const std::map<Index, double>& terms) {
    const auto [known, added] = normals_.try_emplace(terms, normals_.size());
    if (!added) return known->second;
    Eigen::VectorXd& normal = problem_.normals.emplace_back(Eigen::VectorXd::Zero(size_));
    for (const auto& [i, value] : terms) normal(place(i)) = value;
    return known->second;
  }

  void gauge(const std::map<Index, double>& unknown) {
    for (const auto& entry : unknown) {
      if (is_state(entry.first) && gauges_.try_emplace(entry.first, gauges_.size()).second)
        problem_.gauged.push_back(normal_for({{entry.first, 1}}));
    }
  }

  /// As factors of the gauged magnitudes, and the rest.
  [[nodiscard]] std::pair<Eigen::VectorXd, double> gauged_form(
      const std::map<Index, double>& unknown) const {
    std::pair<Eigen::VectorXd, double> form{Eigen::VectorXd::Zero(std::ssize(gauges_)), 0};
    for (const auto& [i, value] : unknown)
      is_state(i) ? form.first(gauges_.at(i)) += value : form.second += value * size_of(i);
    return form;
  }

  void add_disturbance() {
    // The bounds take the square of this, for each pair of bins.
    constexpr std::size_t most_states = 200;
    std::vector<std::map<Index, double>> rows;
    for (const Index from : seen_) {
      std::map<Index, double> row;
      for (Sparse::InnerIterator entry(radius_, from); entry; ++entry)
        row[entry.col()] = entry.value();
      if (row.empty()) continue;
      gauge(rows.emplace_back(std::move(row)));
      problem_.disturbed.push_back(place(from));
      problem_.sizes(place(from), by_disturbance) = 1;
      if (std::max(rows.size(), gauges_.size()) > most_states)
        throw OutOfReach("the ranges reach into the dynamics of more than 200 states");
    }
    problem_.disturbance.resize(std::ssize(rows), std::ssize(gauges_));
    problem_.disturbance_rest.resize(std::ssize(rows));
    for (Index i = 0; const auto& row : rows) {
      const auto [factors, rest] = gauged_form(row);
      problem_.disturbance.row(i) = factors;
      problem_.disturbance_rest(i++) = rest;
    }
  }

  SafetyProblem::Margin margin_of(const Split& split) {
    SafetyProblem::Margin margin{0, 0, 0, Eigen::VectorXd::Zero(problem_.inputs())};
    std::map<Index, double> terms;
    for (const auto& [i, value] : split.known) {
      if (margin.sign == 0) margin.sign = value < 0 ? -1 : 1;
      if (is_state(i)) terms[i] = margin.sign * value;
      if (!is_state(i)) (i == one_ ? margin.constant : margin.feedthrough(i - states_)) = value;
    }
    if (margin.sign == 0) margin.sign = 1;
    margin.normal = normal_for(terms);
    std::tie(margin.unknown, margin.unknown_rest) = gauged_form(split.unknown);
    return margin;
  }

  const OuterModel& outer_;
  const Model& model_;
  SafetyProblem& problem_;
  Index states_;
  Index one_;
  bool held_;
  Sparse middle_;
  Sparse radius_;
  std::vector<Index> places_;  ///< Among the problem's states.
  std::vector<Index> seen_;
  Index size_ = 0;
  std::map<std::map<Index, double>, std::size_t> normals_;
  std::map<Index, Index> gauges_;
};

}  // namespace

SafetyProblem::SafetyProblem(const OuterModel& outer, Scope its_scope, bool observed)
    : scope{its_scope.dense && outer.model.dt, its_scope.forever},
      dt(outer.model.dt),
      steps(static_cast<double>(outer.model.steps)) {
  ProblemBuilder(outer, *this).build();
  if (observed && is_certain()) keep_observed(*this);
}

bool SafetyProblem::is_certain() const {
  return gauged.empty() && disturbed.empty() && std::ranges::all_of(pieces, [](const Piece& piece) {
           return std::ranges::all_of(piece.margins,
                                      [](const Margin& one) { return one.unknown_rest == 0; });
         });
}

double SafetyProblem::last_moment() const {
  double last = scope.forever ? std::max(steps, phases.back().from + 1) : 1;
  for (const Piece& piece : pieces) last = std::max(last, std::isinf(piece.to) ? 0 : piece.to);
  return last;
}

}  // namespace dodona::reach::detail

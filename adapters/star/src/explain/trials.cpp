#include "trials.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <dodona/dd/words.hpp>
#include <dodona/lp/tolerances.hpp>

#include "../words/violations.hpp"
#include "points.hpp"

namespace dodona::star::detail {
namespace {

/// The exact bound of Clopper and Pearson.
double share_at_most(std::size_t hits, std::size_t runs) {
  constexpr double risk = 0.05;
  constexpr int halvings = 40;
  lp::Interval share{0, 1};
  for (int i = 0; i < halvings && hits < runs; ++i) {
    const double p = share.center();
    double logarithm = static_cast<double>(runs) * std::log1p(-p);
    double so_few = 0;
    for (std::size_t k = 0; k <= hits; ++k) {
      so_few += std::exp(logarithm);
      logarithm +=
          std::log(static_cast<double>(runs - k) / static_cast<double>(k + 1) * p / (1 - p));
    }
    (so_few > risk ? share.low : share.high) = p;
  }
  return share.high;
}

class Drawer {
public:
  Drawer(const reach::Model& model, const reach::ReachGraph& graph, std::uint64_t seed)
      : model_(model), graph_(graph), basis_(graph.basis), random_(seed) {}

  /// Nothing if the point that was drawn lies outside the sets.
  std::optional<dd::Word> word() {
    lp::Point point(basis_.first_kink_column());
    const std::size_t rows = basis_.constant_input() ? 1 : basis_.input_rows();
    bool inside = draw(basis_.initial_set(), basis_.initial(), point, 0);
    for (reach::Step step; inside && step < rows; ++step)
      inside = draw(model_.inputs_at(step), basis_.input(step), point, basis_.input_column(step));
    if (!inside) return std::nullopt;
    if (!model_.input_kinds.empty())
      point = point_of(of_their_kinds(basis_.execution(point)), model_, basis_);
    return word_at(graph_.conditions->completed(point));
  }

private:
  /// From -1 to 1, and the same with every standard library.
  double uniform() { return static_cast<double>(random_() >> 11U) * 0x1p-52 - 1; }

  bool draw(const lp::Polytope& set, const lp::Frame& frame, lp::Point& point, std::size_t first) {
    constexpr int most_tries = 1000;
    for (int tries = 0; tries < most_tries; ++tries) {
      for (double& value : std::span(point).subspan(first, frame.columns())) value = uniform();
      if (set.cuts.empty() || set.contains(frame.unscale(point, first))) return true;
    }
    return false;
  }

  reach::Execution of_their_kinds(reach::Execution execution) {
    using Shape = reach::InputKind::Shape;
    const Eigen::Index rows = execution.inputs.rows();
    for (Eigen::Index input = 0; const auto& [shape, rate, steps] : model_.input_kinds) {
      const lp::Interval side = model_.input_set.box[static_cast<std::size_t>(input)];
      auto values = execution.inputs.col(input++);
      if (shape == Shape::varying || rows == 0) continue;
      const double first = values(0);
      const double change = rate * model_.step_time().value_or(1);
      const auto begin =
          static_cast<Eigen::Index>(random_() % static_cast<std::uint64_t>(rows + 1));
      const Eigen::Index end =
          shape == Shape::pulse ? begin + static_cast<Eigen::Index>(steps) : rows;
      for (Eigen::Index row = 0; row < rows; ++row) {
        if (shape != Shape::limited) values(row) = row >= begin && row < end ? first : 0;
        if (shape != Shape::limited || row == 0) continue;
        const lp::Interval next{std::max(side.low, values(row - 1) - change),
                                std::min(side.high, values(row - 1) + change)};
        values(row) = next.center() + next.radius() * uniform();
      }
    }
    return execution;
  }

  std::optional<dd::Word> word_at(const lp::Point& point) {
    dd::Word word(graph_.variables.size());
    std::vector<std::size_t> open;
    for (reach::JunctionId at; at != graph_.end();) {
      const reach::Junction& junction = graph_.junctions[at];
      open.clear();
      for (std::size_t arc = 0; arc < junction.arcs.size(); ++arc) {
        if (graph_.conditions->clearance(junction.arcs[arc].condition, point) >=
            -lp::tolerance::aim)
          open.push_back(arc);
      }
      if (open.empty()) return std::nullopt;
      const std::size_t arc = open[random_() % open.size()];
      if (junction.reads) word.set(dd::Variable{junction.variables_read}, arc == 1);
      at = junction.arcs[arc].target;
    }
    return word;
  }

  const reach::Model& model_;
  const reach::ReachGraph& graph_;
  const reach::Basis& basis_;
  std::mt19937_64 random_;
};

}  // namespace

std::optional<Explanation::Trials> random_trials(const Characterization& steps, std::uint64_t seed,
                                                 const std::stop_token& stop) {
  constexpr std::size_t most_runs = 2000;  // None in so many is less than 0.15 %.
  constexpr std::size_t least_runs = 100;
  constexpr std::size_t most_products = 500'000'000;
  const reach::ReachGraph& graph = *steps.graph;
  const std::size_t runs = std::clamp(
      most_products / (1 + graph.conditions->footprint() + graph.basis.first_kink_column()),
      least_runs, most_runs);
  Drawer drawer(*steps.model, graph, seed);
  std::vector<dd::Word> words;
  for (std::size_t missed = 0; words.size() < runs;) {
    if (stop.stop_requested() || missed > least_runs + words.size()) return std::nullopt;
    std::optional<dd::Word> word = drawer.word();
    word ? words.push_back(std::move(*word)) : void(++missed);
  }
  Characterization drawn = steps;
  drawn.words = dd::from_words(dd::DefaultOrder{}(graph.variables.size()), words);
  const dd::Diagram violating = violations(drawn);
  const auto hits = static_cast<std::size_t>(
      std::ranges::count_if(words, [&](const dd::Word& word) { return violating.contains(word); }));
  return Explanation::Trials{runs, hits, share_at_most(hits, runs)};
}

}  // namespace dodona::star::detail

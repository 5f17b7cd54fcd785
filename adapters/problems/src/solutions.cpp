#include <climits>

#include <dodona/dd/graph_order.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/dd/scope_order.hpp>
#include <dodona/dd/structural.hpp>
#include <dodona/problems/detail/findings.hpp>
#include <dodona/problems/sat_oracle.hpp>

#include "constraints.hpp"
#include "kernel.hpp"
#include "propagation.hpp"
#include "race.hpp"

namespace dodona::problems {
namespace {

using detail::Clauses;
using detail::Entrant;

/// The file's order is kept if it needs no more nodes than this: a millisecond's worth, and
/// some for each level.
std::size_t few_nodes(std::size_t variables) {
  return 2000 + 4 * variables;
}

/// Rivals are worth ordering and starting once the favourite has this many.
std::size_t first_round(std::size_t variables) {
  return 60'000 + 12 * variables;
}

/// Conjoining can work long without a new node, so its steps are limited in proportion.
dd::Built conjoin(const Clauses& clauses, const dd::Order& order, const dd::BuildOptions& options,
                  bool in_a_round) {
  constexpr std::uint64_t steps_a_node = 8;  // They take as long as propagating for one.
  constexpr std::uint64_t patience = 8;      // For the user's limit, after which nothing is tried.
  dd::detail::Forest forest(order.size(), dd::Limits{options.max_nodes, options.stop});
  const std::uint64_t nodes = std::min<std::uint64_t>(options.max_nodes, UINT32_MAX);
  if (options.limits_nodes())
    forest.limit_steps(steps_a_node * (in_a_round ? 1 : patience) * nodes);
  try {
    return {dd::detail::satisfying(forest, order, clauses)};
  } catch (const dd::LimitReached& limit) {
    return {dd::Diagram::none(order), limit.outcome()};
  }
}

/// Gives up after as many words as take the solver about the time of `options.max_nodes` nodes.
dd::Built ask(const Clauses& clauses, std::size_t count, const std::vector<dd::Variable>& shown,
              const dd::BuildOptions& options) {
  constexpr std::size_t nodes_a_word = 64;
  struct Rationed : SatOracle {
    std::size_t words_left;

    [[nodiscard]] Rationed fork() const { return {SatOracle::fork(), words_left}; }
    bool accepts(const State& state) {
      if (words_left-- == 0) throw Stopped{};
      return SatOracle::accepts(state);
    }
  };
  const std::size_t words = std::min<std::size_t>(options.max_nodes / nodes_a_word, INT_MAX);
  Rationed oracle{{clauses, count, shown, options.stop, static_cast<int>(words)}, words};
  return dd::build_structural(oracle, oracle, dd::DefaultOrder{}, {.stop = options.stop});
}

/// The ways to build the diagram of a formula.
class FormulaBuilders {
public:
  FormulaBuilders(const Clauses& given, std::size_t count, const dd::BuildOptions& options,
                  Method method)
      : clauses_(detail::simplified(given, count)),
        count_(count),
        options_(options),
        asks_(method == Method::quickest),
        conjoins_(method == Method::quickest && count <= dd::most_cube_variables) {}

  [[nodiscard]] dd::Built in_order(const dd::Order& order) const {
    const auto rivals = [&] { return conjoining("", order); };
    return detail::race(propagating("", order), rivals, first_round(count_), options_).built;
  }

  /// Nothing if that takes many nodes.
  [[nodiscard]] std::optional<Chosen> in_own_order() const {
    dd::BuildOptions brief = options_;
    brief.max_nodes = std::min(brief.max_nodes, few_nodes(count_));
    dd::Built built = detail::propagate(clauses_, dd::DefaultOrder{}(count_), brief);
    if (built.outcome == dd::Outcome::node_limit) return std::nullopt;
    return Chosen{std::move(built), "default"};
  }

  /// If only some variables are `shown`, the diagram may be of those alone.
  [[nodiscard]] Chosen in_any_order(const std::vector<dd::Variable>& shown) const {
    if (std::optional<Chosen> quick = in_own_order()) return std::move(*quick);
    const dd::Order own = dd::DefaultOrder{}(count_);
    const dd::Scopes scopes = detail::scopes_of(clauses_);
    const auto rivals = [&] {
      const dd::Order force = dd::ForceOrder{scopes}(count_);
      // Beside an order with half its span, the file's has no chance.
      const bool local = dd::total_span(scopes, own) <= 2 * dd::total_span(scopes, force);
      std::vector<Entrant> all = local ? conjoining("default", own) : conjoining("force", force);
      if (local) all.push_back(propagating("default", own));
      if (force != own) all.insert(all.begin(), propagating("force", force));
      if (asks_ && shown.size() < count_) all.insert(all.begin(), asking(shown));
      return all;
    };
    Chosen chosen = detail::race(propagating("tree", dd::TreeOrder{scopes}(count_)), rivals,
                                 first_round(count_), options_);
    // A favourite that ends soon has met no rival, though one may be far smaller and cost little.
    const std::size_t nodes = chosen.built.diagram.node_count();
    if (chosen.ordering != "tree" || nodes < 2 * few_nodes(count_) ||
        4 * nodes > first_round(count_))
      return chosen;
    dd::BuildOptions brief = options_;
    brief.max_nodes = nodes;
    dd::Built rival = detail::propagate(clauses_, dd::ForceOrder{scopes}(count_), brief);
    return rival.complete() ? Chosen{std::move(rival), "force"} : chosen;
  }

private:
  [[nodiscard]] Entrant propagating(const char* name, const dd::Order& order) const {
    return {name, [this, order](const dd::BuildOptions& options) {
              return detail::propagate(clauses_, order, options);
            }};
  }

  [[nodiscard]] std::vector<Entrant> conjoining(const char* name, const dd::Order& order) const {
    if (!conjoins_) return {};
    return {{name, [this, order](const dd::BuildOptions& options) {
               return conjoin(clauses_, order, options, options.max_nodes < options_.max_nodes);
             }}};
  }

  [[nodiscard]] Entrant asking(const std::vector<dd::Variable>& shown) const {
    return {"default", [this, &shown](const dd::BuildOptions& options) {
              return ask(clauses_, count_, shown, options);
            }};
  }

  Clauses clauses_;
  std::size_t count_;
  const dd::BuildOptions& options_;
  bool asks_;
  bool conjoins_;
};

/// Only its projection on the variables that are `kept` need be right.
Chosen formula_in_any_order(const Clauses& clauses, std::vector<bool> kept,
                            const dd::BuildOptions& options, Method method) {
  const std::size_t count = kept.size();
  if (std::optional<Chosen> quick = FormulaBuilders(clauses, count, options, method).in_own_order())
    return std::move(*quick);
  try {
    detail::Kernel kernel(detail::simplified(clauses, count), std::move(kept), options.stop);
    const std::vector<dd::Variable> shown = kernel.shown();
    const dd::Order all = dd::DefaultOrder{}(kernel.variable_count());
    Chosen chosen =
        FormulaBuilders(kernel.clauses(), all.size(), options, method).in_any_order(shown);
    dd::Diagram& words = chosen.built.diagram;
    if (words.variable_count() != shown.size()) {
      const bool whole = chosen.built.complete();
      words = dd::project(words, shown,
                          whole ? dd::Limits{options.max_nodes, options.stop} : dd::Limits{});
    }
    words = kernel.restored(words);
    if (!options.stop.stop_requested()) kernel.spot_check(chosen.built, clauses);
    return chosen;
  } catch (const dd::LimitReached& limit) {
    return {{dd::Diagram::none(dd::DefaultOrder{}(count)), limit.outcome()}, "default"};
  }
}

}  // namespace

Chosen detail::shown_in_any_order(const Problem& problem, const dd::BuildOptions& options,
                                  Method method) {
  const auto* clauses = std::get_if<Clauses>(&problem.constraints);
  if (clauses == nullptr || problem.objective || options.limits_width())
    return solutions_in_any_order(problem, options, method);
  std::vector kept(problem.variable_count, !problem.shown);
  for (const dd::Variable variable : problem.shown.value_or(std::vector<dd::Variable>{}))
    kept[variable] = true;
  return formula_in_any_order(*clauses, std::move(kept), options, method);
}

dd::Built solutions(const Problem& problem, const dd::Order& order, const dd::BuildOptions& options,
                    Method method) {
  if (const auto* graph = std::get_if<graphs::Graph>(&problem.constraints))
    return graphs::independent_sets(*graph, order, options);
  if (const auto* program = std::get_if<pb::Program>(&problem.constraints))
    return pb::solutions(*program, order, options);
  // Partial sums can be merged into a relaxed diagram, and what propagation leaves cannot.
  if (options.limits_width() || options.narrowing == dd::Narrowing::relax)
    return pb::solutions(detail::as_program(problem), order, options);
  return FormulaBuilders(std::get<Clauses>(problem.constraints), order.size(), options, method)
      .in_order(order);
}

Chosen solutions_in_any_order(const Problem& problem, const dd::BuildOptions& options,
                              Method method) {
  const std::size_t count = problem.variable_count;
  const dd::Order own = dd::DefaultOrder{}(count);
  if (options.limits_width()) return {solutions(problem, own, options, method), "default"};
  if (const auto* clauses = std::get_if<Clauses>(&problem.constraints))
    return formula_in_any_order(*clauses, std::vector(count, true), options, method);

  const auto entrant = [&](const char* name, const dd::Order& order) {
    return Entrant{name, [&problem, order](const dd::BuildOptions& limits) {
                     return solutions(problem, order, limits);
                   }};
  };
  const auto rivals = [&]() -> std::vector<Entrant> {
    const dd::Scopes all = scopes(problem);
    const dd::Order banded = dd::BandedOrder{all}(count);
    const dd::Order force = dd::ForceOrder{all}(count);
    // Where neither takes a tenth off the span, there is no structure that the file's order misses.
    const std::size_t least = std::min(dd::total_span(all, banded), dd::total_span(all, force));
    if (10 * least >= 9 * dd::total_span(all, own)) return {};
    return {entrant("banded", banded), entrant("force", force),
            entrant("tree", dd::TreeOrder{all}(count))};
  };
  return detail::race(entrant("default", own), rivals, first_round(count), options);
}

dd::Diagram projection(const Problem& problem, const dd::Diagram& words, const dd::Limits& limits) {
  return problem.shown ? dd::project(words, *problem.shown, limits) : words;
}

Weight weighted_count(const Problem& problem, const dd::Diagram& projected) {
  if (problem.weights.empty()) return problem.weight_multiplier * Weight(dd::count(projected));
  return problem.weight_multiplier *
         dd::weighted_count(projected, [&](dd::Variable variable, bool value) -> const Weight& {
           return problem
               .weights[problem.shown ? (*problem.shown)[variable] : variable][value ? 1 : 0];
         });
}

}  // namespace dodona::problems

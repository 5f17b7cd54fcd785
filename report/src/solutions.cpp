#include <dodona/dd/optimize.hpp>
#include <dodona/report/commands.hpp>
#include <dodona/report/findings.hpp>
#include <dodona/report/json.hpp>

namespace dodona::report {
namespace {

using problems::Problem;
using problems::detail::Findings;

/// A count, or seconds.
std::string figure(double cost) {
  return fmt::format("{:.{}f}", cost, cost == std::floor(cost) ? 0 : 6);
}

std::string decimal(const problems::Weight& weight) {
  constexpr int digits = 30;  // Of the 50 that are carried.
  return weight.str(digits);
}

bool is_graph(const Problem& problem) {
  return std::holds_alternative<graphs::Graph>(problem.constraints);
}

/// Without the variables that a projection hides.
dd::Word shown_part(const Problem& problem, const dd::Word& word) {
  if (!problem.shown) return word;
  dd::Word part(problem.shown->size());
  for (dd::Variable variable; variable < part.size(); ++variable)
    part.set(variable, word[(*problem.shown)[variable]]);
  return part;
}

void print_ones(std::ostream& out, const Problem& problem, const dd::Word& word) {
  const std::vector<std::string> labels = problems::labels(problem);
  out << " these variables at 1:";
  for (dd::Variable variable; variable < word.size(); ++variable) {
    if (word[variable]) out << ' ' << printable(labels[variable]);
  }
  out << '\n';
}

void print_diagram(std::ostream& out, const Problem& problem, const Findings& found,
                   const dd::Diagram& diagram) {
  const bool between = !found.complete && found.count_at_most;
  out << (between ? "At least " : "")
      << counted(problem.multiplier * dd::count(diagram), "solution")
      << (between ? ", and at most " + abridged(*found.count_at_most) : "")
      << fmt::format(".\nDiagram: {} nodes, width {}.\n", diagram.node_count(), diagram.width());
  if (!found.ordering.empty() && found.ordering != "default")
    out << "Order: " << found.ordering << ", since the file's own needs too many nodes.\n";
  if (found.weighted_count) out << "Weighted count: " << decimal(*found.weighted_count) << ".\n";
  if (!problem.names.empty() && !problem.objective) {
    if (const auto least = dd::minimum(diagram, std::vector<int>(diagram.variable_count(), 1)))
      print_ones(out << "A smallest solution has", problem, least->word);
  }
}

void print_meaning(std::ostream& out, const Problem& problem) {
  if (is_graph(problem)) {
    out << "A solution is an independent set: no two of its vertices are adjacent.\n";
  } else if (const std::size_t own = problem.variable_count - problem.auxiliary;
             problem.shown && (problem.shown->size() < own || problem.auxiliary == 0)) {
    out << fmt::format(
        "A solution is projected: it sets {} of the {} variables, and the others can follow.\n",
        problem.shown->size(), own);
  } else if (problem.shown) {
    out << "A solution leaves out the variables that are added for each != or parity.\n";
  }
  if (problem.multiplier != 1)
    out << "As the file asks, the count is " << abridged(problem.multiplier)
        << " times that of the diagram.\n";
}

void print_limit(std::ostream& out, const Problem& problem, const Findings& found,
                 star::Limit limit) {
  out << "Incomplete: "
      << (limit == star::Limit::none ? "the width limit was reached" : cause_of(limit)) << ".\n";
  if (limit == star::Limit::none || !found.diagram) return;
  out << "Try another --order, such as tree, force or banded; `dodona orders` compares them.\n"
      << "--max-width 10000 bounds the count from both sides"
      << (problem.objective ? ", and --optimize finds only the optimum.\n" : ".\n");
}

}  // namespace

void write_findings(std::ostream& out, const Problem& problem, const Findings& found,
                    star::Limit limit) {
  JsonWriter json(out);
  json.object([&] {
    json.field("format", std::size_t{1});
    json.field("complete", found.complete);
    if (!found.complete)
      json.field("limit", limit == star::Limit::none ? "width" : to_string(limit));
    const std::string_view assignments = problem.shown ? "projected assignments" : "assignments";
    json.field("counted", is_graph(problem) ? "independent sets" : assignments);
    if (found.diagram) {
      json.field("count", dd::Count(problem.multiplier * dd::count(*found.diagram)).str());
      if (problem.multiplier != 1) json.field("multiplier", problem.multiplier.str());
      json.field("nodes", found.diagram->node_count());
      json.field("width", found.diagram->width());
      write_order(json.key("order"), found.diagram->order());
    }
    if (!found.ordering.empty()) json.field("ordering", found.ordering);
    if (problem.shown || !problem.names.empty())
      json.key("names").values(problems::labels(problem));
    if (found.weighted_count) json.field("weighted_count", decimal(*found.weighted_count));
    if (found.count_at_most) json.field("count_at_most", found.count_at_most->str());
    if (found.best) {
      json.key("optimum").raw(found.best->value.str());
      json.field("solution", shown_part(problem, found.best->word).str());
    }
    if (found.bound) json.key("bound").raw(found.bound->str());
    json.key("warnings").values(problem.warnings);
    json.key("stats").object([&] {
      for (const auto& [name, value] : found.costs) json.key(name).raw(figure(value));
    });
  });
}

void print_findings(std::ostream& out, const Problem& problem, const Findings& found,
                    star::Limit limit, bool with_costs) {
  if (found.diagram) {
    print_diagram(out, problem, found, *found.diagram);
  } else if (!found.best) {
    out << (found.complete ? "There is no solution.\n" : "No solution was found.\n");
  }
  if (found.best) {
    out << (found.complete ? "Optimum: " : "Best found: ") << found.best->value << ", with";
    print_ones(out, problem, shown_part(problem, found.best->word));
  }
  if (found.bound) out << "No solution is better than " << *found.bound << ".\n";
  print_meaning(out, problem);
  if (!found.complete) print_limit(out, problem, found, limit);
  for (const auto& [name, value] : found.costs) {
    if (with_costs) out << name << ": " << figure(value) << '\n';
  }
}

}  // namespace dodona::report

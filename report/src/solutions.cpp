#include <dodona/report/commands.hpp>
#include <dodona/report/json.hpp>

namespace dodona::report {
namespace {

using problems::detail::Findings;

/// A count, or seconds.
std::string figure(double cost) {
  return fmt::format("{:.{}f}", cost, cost == std::floor(cost) ? 0 : 6);
}

}  // namespace

void write_findings(std::ostream& out, const Findings& found, star::Limit limit) {
  JsonWriter json(out);
  json.object([&] {
    json.field("format", std::size_t{1});
    json.field("complete", found.complete);
    if (!found.complete)
      json.field("limit", limit == star::Limit::none ? "width" : to_string(limit));
    if (found.diagram) {
      json.field("count", dd::count(*found.diagram).str());
      json.field("nodes", found.diagram->node_count());
      json.field("width", found.diagram->width());
      write_order(json.key("order"), found.diagram->order());
    }
    if (found.count_at_most) json.field("count_at_most", found.count_at_most->str());
    if (found.best) {
      json.key("optimum").raw(found.best->value.str());
      json.field("solution", found.best->word.str());
    }
    if (found.bound) json.key("bound").raw(found.bound->str());
    json.key("stats").object([&] {
      for (const auto& [name, value] : found.costs) json.key(name).raw(figure(value));
    });
  });
}

void print_findings(std::ostream& out, const Findings& found, star::Limit limit, bool with_costs) {
  if (found.diagram) {
    const bool between = !found.complete && found.count_at_most;
    out << (between ? "At least " : "") << counted(dd::count(*found.diagram), "solution")
        << (between ? ", and at most " + abridged(*found.count_at_most) : "")
        << fmt::format(".\nDiagram: {} nodes, width {}.\n", found.diagram->node_count(),
                       found.diagram->width());
  } else if (!found.best) {
    out << (found.complete ? "There is no solution.\n" : "No solution was found.\n");
  }
  if (found.best) {
    out << (found.complete ? "Optimum: " : "Best found: ") << found.best->value
        << ", with these variables at 1:";
    for (dd::Variable variable; variable < found.best->word.size(); ++variable) {
      if (found.best->word[variable]) out << ' ' << variable + 1;
    }
    out << '\n';
  }
  if (found.bound) out << "No solution is better than " << *found.bound << ".\n";
  if (!found.complete)
    out << "Incomplete: "
        << (limit == star::Limit::none ? "the width limit was reached" : cause_of(limit)) << ".\n";
  for (const auto& [name, value] : found.costs) {
    if (with_costs) out << name << ": " << figure(value) << '\n';
  }
}

}  // namespace dodona::report

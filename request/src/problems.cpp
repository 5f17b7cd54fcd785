#include <dodona/dd/scope_order.hpp>
#include <dodona/request/problems.hpp>

namespace dodona::request {

void declare(Settings& settings, problems::ReadOptions& reading) {
  using problems::Format;
  settings.group("A formula, a 0/1 program or a graph");
  settings.choice("format", "cnf, opb or graph, whatever the file's name", reading.format,
                  {{"cnf", Format::cnf}, {"opb", Format::opb}, {"graph", Format::graph}});
  settings.flag("no-projection", "Ignore a formula's lines 'c p show' and 'c ind'",
                reading.projection, false);
  settings.flag("weighted", "Make a graph's vertex weights its objective", reading.weighted);
}

problems::Problem read_problem(Settings& settings, const std::filesystem::path& path,
                               const problems::ReadOptions& reading) {
  problems::Problem problem = problems::read_problem(path, reading);
  if (!std::holds_alternative<graphs::Graph>(problem.constraints))
    settings.ignore({"weighted"}, "except on a graph");
  if (!std::holds_alternative<std::vector<dd::Clause>>(problem.constraints))
    settings.ignore({"no-projection"}, "except on a formula");
  for (const std::string& warning : settings.warnings()) problem.warnings.push_back(warning);
  for (std::string& warning : problem.warnings) warning = spelt(warning);
  return problem;
}

dd::NamedOrderings structural_orderings(const problems::Problem& problem) {
  return {{"banded", [&](std::size_t /*count*/) { return problems::banded_order(problem); }},
          {"tree", [&](std::size_t count) { return dd::TreeOrder{scopes(problem)}(count); }},
          {"force", [&](std::size_t count) { return dd::ForceOrder{scopes(problem)}(count); }}};
}

}  // namespace dodona::request

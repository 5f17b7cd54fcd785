#include <map>

#include <dodona/problems/problems.hpp>
#include <dodona/text/decode.hpp>

#include "annotations.hpp"

namespace dodona::problems {
namespace {

std::string extension_of(const std::filesystem::path& path) {
  const std::string last = text::lowercase(path.extension().string());
  return last == ".gz" ? text::lowercase(path.stem().extension().string()) : last;
}

std::optional<Format> format_by_name(const std::filesystem::path& path) {
  const std::map<std::string, Format> formats{{".cnf", Format::cnf},
                                              {".opb", Format::opb},
                                              {".clq", Format::graph},
                                              {".col", Format::graph}};
  const auto found = formats.find(extension_of(path));
  return found == formats.end() ? std::nullopt : std::optional(found->second);
}

Format format_by_header(std::string_view content) {
  for (const std::string_view line : text::split(content, '\n')) {
    const std::string lower = text::lowercase(text::replace_all(line, "\u00A0", " "));
    const auto fields = text::fields(lower);
    if (fields.size() > 1 && fields[0] == "p")
      return fields[1].ends_with("cnf") ? Format::cnf : Format::graph;
    if (!fields.empty() && fields[0][0] != 'c' &&
        (fields[0][0] == '*' || fields.back().back() == ';'))
      return Format::opb;
  }
  return Format::cnf;
}

Problem parse_graph(std::string_view content, const std::string& source, bool weighted) {
  graphs::DimacsFile file = graphs::parse_dimacs_file(content, source, weighted);
  const std::size_t count = boost::num_vertices(file.graph);
  return {.variable_count = count,
          .constraints = std::move(file.graph),
          .objective = Objective{{file.weights.begin(), file.weights.end()}, 0, true},
          .warnings = std::move(file.warnings)};
}

}  // namespace

bool is_problem_file(const std::filesystem::path& path) {
  return format_by_name(path) || extension_of(path) == ".dimacs" || path == "-";
}

Problem read_problem(const std::filesystem::path& path) {
  return read_problem(path, {});
}

Problem read_problem(const std::filesystem::path& path, const ReadOptions& options) {
  if (!options.format && !is_problem_file(path)) {
    throw InputError({path.string()},
                     "the name must end in .cnf, .opb, .clq, .col or .dimacs, or else give " +
                         option_named("format"));
  }
  const std::string source = path == "-" ? "standard input" : path.string();
  const std::string content = text::read_file(path == "-" ? "/dev/stdin" : path);
  const std::optional<Format> named = options.format ? options.format : format_by_name(path);
  const Format format = named ? *named : format_by_header(content);
  if (format == Format::graph) return parse_graph(content, source, options.weighted);
  if (format == Format::opb) return detail::parse_opb(content, source, options);
  return detail::parse_cnf(content, source, options);
}

std::vector<std::string> labels(const Problem& problem) {
  std::vector<std::string> all;
  for (dd::Variable variable; variable < problem.variable_count; ++variable) {
    if (problem.shown && !std::ranges::binary_search(*problem.shown, variable)) continue;
    all.push_back(problem.names.empty() ? std::to_string(variable + 1) : problem.names[variable]);
  }
  return all;
}

}  // namespace dodona::problems

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "annotations.hpp"

namespace dodona::problems {
namespace {

struct Header {
  std::size_t variables = 0;
  std::size_t clauses = 0;

  friend bool operator==(const Header&, const Header&) = default;
};

Header header_of(std::string_view line, const Origin& origin) {
  const std::string lower = text::lowercase(line);
  const auto fields = text::fields(lower);
  const bool shaped = fields.size() == 4 && fields[0] == "p" && fields[1] == "cnf";
  const auto variables = shaped ? text::parse_count(fields[2]) : std::nullopt;
  const auto clauses = shaped ? text::parse_count(fields[3]) : std::nullopt;
  if (!variables || !clauses) throw InputError(origin, "expected 'p cnf VARIABLES CLAUSES'");
  if (*variables > most_variables)
    throw InputError(origin,
                     "there may be at most " + std::to_string(most_variables) + " variables");
  return {*variables, *clauses};
}

/// The clauses so far, and one that has not ended.
struct ClauseList {
  std::vector<dd::Clause> ended;
  dd::Clause open;

  void read(std::string_view line, const Header& header, const Origin& origin) {
    for (const std::string_view field : text::fields(line)) {
      if (const auto literal = detail::literal_of(field, header.variables, origin)) {
        open.push_back(*literal);
      } else if (!open.empty() || ended.size() < header.clauses) {  // Some files end on a spare 0.
        ended.push_back(std::exchange(open, {}));
      }
    }
  }
};

}  // namespace

Problem parse_cnf(std::string_view content, const std::string& source) {
  return detail::parse_cnf(content, source, true);
}

Problem detail::parse_cnf(std::string_view content, const std::string& source, bool projection) {
  std::optional<Header> header;
  ClauseList clauses;
  std::vector<detail::Line> annotations;
  Origin origin{source};
  const std::string plain =
      text::replace_all(text::replace_all(content, "\u00A0", " "), "\u2212", "-");
  for (const std::string_view raw : text::split(plain, '\n')) {
    ++origin.line;
    const std::string_view line = text::trim(raw);
    const std::string kind = text::lowercase(line.substr(0, 1));
    if (kind.empty()) continue;
    if (kind == "%") break;
    if (kind == "c" || kind == "w") {
      annotations.push_back({line, origin});
    } else if (kind == "p" || !header) {
      const Header given = header_of(line, origin);
      if (header.value_or(given) != given)
        throw InputError(origin, "this header differs from the first");
      header = given;
    } else {
      clauses.read(line, *header, origin);
    }
  }
  if (!header) throw InputError({source}, "there is no line 'p cnf VARIABLES CLAUSES'");
  if (!clauses.open.empty()) clauses.ended.push_back(std::move(clauses.open));
  if (clauses.ended.size() < header->clauses) {
    throw InputError({source}, std::to_string(header->clauses) +
                                   " clauses are declared, but only " +
                                   std::to_string(clauses.ended.size()) + " are listed");
  }
  Problem problem{header->variables, std::move(clauses.ended)};
  detail::annotate(problem, annotations, projection);
  return problem;
}

}  // namespace dodona::problems

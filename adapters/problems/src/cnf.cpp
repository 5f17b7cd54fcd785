#include <bit>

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
  // A fourth number counts the variables of the projection, which lines of their own list.
  const bool shaped =
      (fields.size() == 4 || (fields.size() == 5 && text::parse_count(fields[4]))) &&
      fields[0] == "p" && fields[1] == "cnf";
  const auto variables = shaped ? text::parse_count(fields[2]) : std::nullopt;
  const auto clauses = shaped ? text::parse_count(fields[3]) : std::nullopt;
  if (!variables || !clauses) throw InputError(origin, "expected 'p cnf VARIABLES CLAUSES'");
  if (*variables > most_variables)
    throw InputError(origin,
                     "there may be at most " + std::to_string(most_variables) + " variables");
  return {*variables, *clauses};
}

/// The clauses and the parities so far, and one that has not ended.
struct ConstraintList {
  std::vector<dd::Clause> clauses;
  std::vector<dd::Clause> parities;  ///< An odd number of the literals of each are true.
  dd::Clause open;
  bool open_parity = false;

  [[nodiscard]] std::size_t size() const { return clauses.size() + parities.size(); }
  void end() {
    (std::exchange(open_parity, false) ? parities : clauses).push_back(std::exchange(open, {}));
  }

  void read(std::string_view line, const Header& header, const Origin& origin) {
    if (line[0] == 'x' || line[0] == 'X') {
      if (!open.empty()) throw InputError(origin, "the clause before this line does not end in 0");
      open_parity = true;
      line.remove_prefix(1);
    }
    for (const std::string_view field : text::fields(line)) {
      if (const auto literal = detail::literal_of(field, header.variables, origin)) {
        open.push_back(*literal);
      } else if (!open.empty() || open_parity || size() < header.clauses) {
        end();  // Some files end on a spare 0.
      }
    }
  }
};

/// A clause against each way in which an even number of `literals` are true.
void add_short_parity(const dd::Clause& literals, std::vector<dd::Clause>& clauses) {
  for (unsigned truths = 0; truths >> literals.size() == 0; ++truths) {
    if (std::popcount(truths) % 2 == 1) continue;
    dd::Clause& clause = clauses.emplace_back(literals);
    for (std::size_t i = 0; i < clause.size(); ++i) clause[i].value ^= (truths >> i & 1U) != 0;
  }
}

/// A long parity is cut into short ones, each with a new variable for its sum.
void add_parity(dd::Clause literals, Problem& problem) {
  constexpr std::size_t longest = 5;  // That takes 16 clauses.
  auto& clauses = std::get<std::vector<dd::Clause>>(problem.constraints);
  while (literals.size() > longest) {
    const dd::Variable sum{problem.variable_count};
    detail::add_auxiliary(problem, 1);
    dd::Clause part(literals.end() - (longest - 1), literals.end());
    literals.resize(literals.size() - part.size());
    part.push_back({sum, false});
    add_short_parity(part, clauses);
    literals.push_back({sum, true});
  }
  add_short_parity(literals, clauses);
}

}  // namespace

Problem parse_cnf(std::string_view content, const std::string& source) {
  return detail::parse_cnf(content, source, {});
}

Problem detail::parse_cnf(std::string_view content, const std::string& source,
                          const ReadOptions& options) {
  std::optional<Header> header;
  ConstraintList listed;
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
      listed.read(line, *header, origin);
    }
  }
  if (!header) throw InputError({source}, "there is no line 'p cnf VARIABLES CLAUSES'");
  if (!listed.open.empty()) listed.end();
  Problem problem{header->variables};
  // Some headers count the parities among the clauses, and some do not.
  if (listed.clauses.size() != header->clauses)
    check_declared(header->clauses, listed.size(), "clauses", source, options, problem);
  problem.constraints = std::move(listed.clauses);
  annotate(problem, annotations, options.projection);
  for (dd::Clause& parity : listed.parities) add_parity(std::move(parity), problem);
  return problem;
}

}  // namespace dodona::problems

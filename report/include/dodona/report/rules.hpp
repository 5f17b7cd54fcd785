#pragma once

#include <optional>
#include <ostream>
#include <stop_token>
#include <string>
#include <vector>

#include <dodona/dd/cube.hpp>
#include <dodona/report/json_writer.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::report {

using Rules = std::optional<std::vector<dd::Cube>>;

/// How many rules are shown where none were asked for.
inline constexpr std::size_t rules_unasked = 8;

/// The shortest first. Nothing for an incomplete result, or past a limit.
Rules find_rules(const star::Characterization& result, const std::stop_token& stop);
std::string why_no_rules(const star::Characterization& result, const std::stop_token& stop);
/// Only if that takes a moment.
Rules rules_at_hand(const star::Characterization& result, const std::stop_token& stop = {});
/// Such as "p@13 needs p@4".
std::string describe(const star::Characterization& result, const dd::Cube& rule);

/// At most that many lines. Rules that are alike at consecutive steps share one.
std::vector<std::string> describe(const star::Characterization& result,
                                  const std::vector<dd::Cube>& rules, std::size_t most);
/// Returns whether `most` lines were enough.
bool print_rules(std::ostream& out, const star::Characterization& result,
                 const std::vector<dd::Cube>& rules, std::size_t most = SIZE_MAX);
void write_rules(JsonWriter& json, const std::vector<dd::Cube>& rules);

}  // namespace dodona::report

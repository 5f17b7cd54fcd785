#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include <dodona/lp/conditions.hpp>

namespace dodona::star::detail {

/// Names conditions by what they say, and not by when they were made. A name only finds a
/// condition: a proof is checked against the condition itself.
class Names {
public:
  explicit Names(const lp::Conditions& table) : table_(table) {}

  /// The same for a condition and its negation.
  std::uint64_t of(lp::Condition condition);
  /// The condition of that name, if the table has it by now.
  std::optional<lp::Condition> find(std::uint64_t name);

private:
  void catch_up();

  const lp::Conditions& table_;
  std::vector<std::uint64_t> names_{0};
  std::unordered_map<std::uint64_t, lp::Condition> named_;
};

/// For the question how large `form` gets on `cuts`.
std::uint64_t name_of_bound(const lp::Conditions& set, std::span<const lp::Condition> cuts,
                            const lp::Form& form);

}  // namespace dodona::star::detail

#pragma once

#include <optional>
#include <vector>

#include <dodona/dd/count.hpp>
#include <dodona/dd/optimum.hpp>

/// Sparse 0/1 linear programs, with coefficients of any size.
namespace dodona::pb {

using Integer = dd::Count;

struct Term {
  Integer coefficient;
  dd::Variable variable;
};

/// low <= sum of terms <= high. A variable may occur more than once.
struct Row {
  std::vector<Term> terms;
  std::optional<Integer> low{};
  std::optional<Integer> high{};
};

struct Program {
  std::size_t variable_count = 0;
  std::vector<Row> rows{};
};

/// Every assignment that meets all the rows. It can be relaxed, under a width limit. Throws
/// InputError if a term's variable does not exist.
dd::Built solutions(const Program& program, const dd::Order& order,
                    const dd::BuildOptions& options = {});

/// The solution with the greatest sum of `gains`, which has one for each variable. The bound is
/// that of the tightest single row, so it suits knapsacks best.
dd::Optimum<Integer> maximize(const Program& program, const std::vector<Integer>& gains,
                              const dd::SearchOptions<Integer>& options = {});

}  // namespace dodona::pb

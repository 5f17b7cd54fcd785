#pragma once

#include <dodona/dd/compare_orders.hpp>
#include <dodona/problems/detail/findings.hpp>
#include <dodona/request/requests.hpp>

/// Requests about a formula, a 0/1 program or a graph.
namespace dodona::request {

void declare(Settings& settings, problems::ReadOptions& reading);

/// Its warnings include those of `settings`, such as an option that has no effect on its kind.
problems::Problem read_problem(Settings& settings, const std::filesystem::path& path,
                               const problems::ReadOptions& reading);

/// The orderings that come from a problem's constraints. They refer to `problem`.
dd::NamedOrderings structural_orderings(const problems::Problem& problem);

/// All that `solutions` does, short of printing.
struct Solutions {
  using Progress = std::function<void(const dd::Optimum<problems::Integer>&)>;

  std::filesystem::path input;
  problems::ReadOptions reading;
  dd::BuildOptions options;
  OrderRequest order;
  Limits limits;
  Exports exports;
  bool optimize = false;
  problems::Method method = problems::Method::quickest;

  void declare(Settings& settings);
  /// For once all values are in. Throws InputError if they do not go together, or do not fit the
  /// file.
  [[nodiscard]] problems::Problem read(Settings& settings);
  /// It writes the files too. `progress` is that of a search.
  [[nodiscard]] problems::detail::Findings solve(const problems::Problem& problem,
                                                 const Progress& progress = {}) const;
};

}  // namespace dodona::request

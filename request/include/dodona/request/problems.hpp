#pragma once

#include <dodona/problems/options.hpp>
#include <dodona/request/requests.hpp>
#include <dodona/star/orders.hpp>

/// Requests about a formula, a 0/1 program or a graph. They show no type of the adapter's, whose
/// headers are slow to compile.
namespace dodona::request {

void declare(Settings& settings, problems::ReadOptions& reading);

using Warn = std::function<void(std::span<const std::string>)>;

/// The problem's diagram in each of the usual orders. `warn` gets the warnings from reading it,
/// with those of `settings`.
star::OrderComparison compare_orders(Settings& settings, const std::filesystem::path& path,
                                     const problems::ReadOptions& reading,
                                     const std::vector<std::uint64_t>& seeds,
                                     const dd::BuildOptions& options, const Warn& warn);

struct OrderName {
  std::string name;
  std::optional<std::uint64_t> seed;
  std::size_t most_variables = SIZE_MAX;
};
/// The orderings that are compared, for a model or for the file of a problem.
std::vector<OrderName> order_names(const std::vector<std::uint64_t>& seeds, bool of_a_problem);

struct Solved {
  bool complete = true;
  std::optional<dd::Diagram> diagram;
  std::vector<std::string> labels;
  std::size_t variable_count = 0;  ///< With the hidden ones.
  std::function<void(std::ostream& out, bool json, bool with_costs)> print;
};

/// All that `solutions` does, short of printing.
struct Solutions {
  struct Hooks {
    Warn warn = [](auto /*warnings*/) {};
    /// Gives the options their budget, once the problem is read.
    std::function<dd::BuildOptions(const dd::BuildOptions&)> attach;
    std::function<void(const std::string&)> tell{};  ///< The progress of a search.
  };

  std::filesystem::path input;
  std::optional<std::string> formula{};  ///< As DIMACS text, and then `input` only names it.
  problems::ReadOptions reading;
  dd::BuildOptions options;
  OrderRequest order;
  Limits limits;
  Exports exports;
  bool optimize = false;
  problems::Method method = problems::Method::quickest;

  void declare(Settings& settings);
  /// For once all values are in. It writes the files too. Throws InputError if they do not go
  /// together, or do not fit the file.
  [[nodiscard]] Solved solve(Settings& settings, const Hooks& hooks);
};

}  // namespace dodona::request

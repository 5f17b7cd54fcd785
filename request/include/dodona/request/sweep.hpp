#pragma once

#include <functional>

#include <dodona/report/sweep.hpp>
#include <dodona/request/requests.hpp>

namespace dodona::request {

/// The values that "0.4:0.4:1.6" or "1,2,5" stand for. Throws InputError if there are none, or too
/// many.
std::vector<std::string> sweep_values(std::string_view text);

/// A row for each combination of the values in assignments such as "d=1,2", with no result yet.
report::Sweep plan_sweep(const std::vector<std::string>& assignments);

/// For Sweep::command.
std::string command_for_a_row(const Settings& settings, const std::filesystem::path& input);

struct SweepHooks {
  std::stop_token stop;
  std::function<void(std::size_t rows_done)> progress = [](std::size_t) {
  };  ///< One call at a time.
  /// Makes Sweep::Row::result, on any thread.
  std::function<std::string(const star::Characterization&, const std::stop_token&)> render =
      [](const auto&, const auto&) { return ""; };
};

/// Fills in the rows, several at a time. Each has the limits of `asked`, and its number in the
/// names of its files; the report is the whole sweep's. Throws the first InputError only if no row
/// could even be read.
void run_sweep(report::Sweep& sweep, Characterize asked, const SweepHooks& hooks);

}  // namespace dodona::request

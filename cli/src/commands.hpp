#pragma once

#include <dodona/report/commands.hpp>
#include <dodona/request/requests.hpp>

namespace dodona::cli {

enum class Exit {
  finished = 0,
  fault = 1,
  bad_input = 2,
  limit = 3,
  interrupted = 130,
  terminated = 143
};

/// What the command line has for one command, once that has declared its options in `settings`.
struct Call {
  request::Settings settings;
  /// Sets the options, and returns the input file. It throws InputError, and does not return from
  /// printing the help.
  std::function<std::filesystem::path()> parse;
  std::filesystem::path second_input;  ///< For a command that takes two, once it has parsed.
};

Exit run_characterize(Call& call);
Exit run_explain(Call& call);
Exit run_convert(Call& call);
Exit run_sweep(Call& call);
Exit run_compare(Call& call);
Exit run_orders(Call& call);
Exit run_solutions(Call& call);
Exit run_query(Call& call);
Exit run_verify(Call& call);
Exit run_report(Call& call);

/// Carries out a command line, and returns the exit status.
int run(int argc, const char* const* argv);

/// On standard error.
void print_warnings(std::span<const std::string> warnings);

/// The options for what is printed of a result.
struct Listing {
  bool json = false;
  report::WordStyle style{request::spelt};
  bool fail_on_violation = false;
  bool paths = false;
  bool costs = false;

  void declare(request::Settings& settings);
  /// The same and those that need a fresh result.
  void declare_all(request::Settings& settings);
  [[nodiscard]] report::Extras extras_of(const star::Characterization& result,
                                         const std::stop_token& stop) const;
  /// If they are wanted, and with a warning if there are none to be had.
  [[nodiscard]] report::Rules rules_of(const star::Characterization& result,
                                       const std::stop_token& stop = {}) const;
  [[nodiscard]] bool fails(const star::Characterization& result) const {
    return fail_on_violation && result.verdict() == star::Verdict::violated;
  }
};

}  // namespace dodona::cli

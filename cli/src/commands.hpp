#pragma once

#include <memory>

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

/// One command, with its own options, which its constructor declares.
class Command {
public:
  Command() = default;
  virtual ~Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;

  /// For once all values are in. Throws InputError if they do not go together.
  virtual void check() {}
  virtual Exit run() = 0;

  request::Settings settings;
  std::filesystem::path input;
};

std::unique_ptr<Command> characterize_command();
std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> orders_command();
std::unique_ptr<Command> solutions_command();
std::unique_ptr<Command> query_command();
std::unique_ptr<Command> verify_command();
std::unique_ptr<Command> report_command();

/// Carries out a command line, and returns the exit status.
int run(int argc, const char* const* argv);

/// On standard error.
void print_warnings(std::span<const std::string> warnings);

/// The options for what is printed of a result.
struct Listing {
  bool json = false;
  report::WordStyle style{request::spelt};
  bool fail_on_violation = false;

  void declare(request::Settings& settings);
  /// If they are wanted, and with a warning if there are none to be had.
  [[nodiscard]] report::Rules rules_of(const star::Characterization& result,
                                       const std::stop_token& stop = {}) const;
  [[nodiscard]] bool fails(const star::Characterization& result) const {
    return fail_on_violation && result.verdict() == star::Verdict::violated;
  }
};

}  // namespace dodona::cli

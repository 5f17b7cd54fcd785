#include "supervisor.hpp"

#include <atomic>
#include <csignal>
#include <iostream>
#include <sstream>

#include <fmt/format.h>
#include <unistd.h>

#include <dodona/core/detail/memory.hpp>

namespace dodona::cli {
namespace {

/// A run that is over sooner needs no news before its result.
constexpr double worth_news = 0.05;

// NOLINTNEXTLINE(*-non-const-global-variables): a signal handler has no other way out.
std::atomic<int> interrupted_by = 0;

extern "C" void note_interrupt(int signal) {
  interrupted_by = signal;
}

/// A signal that the parent had us ignore, as a shell does for a job in the background, stays so.
void handle_unless_ignored(int signal, void (*handler)(int)) {
  struct sigaction action {};
  ::sigaction(signal, nullptr, &action);
  if (action.sa_handler != SIG_IGN) static_cast<void>(std::signal(signal, handler));
}

/// Whether a signal has come. A little later, the next one may end the process: `timeout` sends its
/// signal twice at once, which is not a second request.
struct Interrupted {
  int looks_left = 10;

  bool operator()() {
    if (interrupted_by != 0 && looks_left > 0 && --looks_left == 0) {
      for (const int signal : {SIGINT, SIGTERM}) handle_unless_ignored(signal, SIG_DFL);
    }
    return interrupted_by != 0;
  }
};

}  // namespace

Supervisor::Supervisor(const request::Limits& limits, double build_share)
    : all_({.seconds = limits.seconds.value_or(HUGE_VAL), .interrupted = Interrupted{}}),
      build_(all_.share({.seconds = build_share * all_.seconds_left(),
                         .out_of_memory = detail::MemoryGauge(limits.megabytes)})) {}

dd::BuildOptions Supervisor::attach(dd::BuildOptions options) {
  for (const int signal : {SIGINT, SIGTERM}) handle_unless_ignored(signal, note_interrupt);
  options = options.charged_to(build_);
  if (::isatty(STDERR_FILENO) == 0) return options;
  options.progress = [this](const dd::Progress& progress) {
    if (progress_due())
      show(fmt::format("building, {} questions, {} nodes", progress.questions, progress.nodes));
  };
  return options;
}

void Supervisor::tell(const std::string& progress) {
  if (progress_due() && ::isatty(STDERR_FILENO) != 0) show(progress);
}

star::Options Supervisor::attach(star::Options options) {
  options.build = attach(options.build);
  options.on_overview = [this](const star::Characterization& overview) {
    std::ostringstream table;
    report::print_window_table(table, overview);
    say("still working. By windows, this table is complete (# where the proposition holds at some "
        "step):\n\n" +
        table.str() + "\nFor the finest table that a few seconds allow, try --windows auto.");
  };
  if (!options.verdict_only) {
    options.on_verdict = [this](star::Verdict verdict) {
      say(
          fmt::format("at its samples the specification {}; now listing the words, which "
                      "--verdict-only leaves out",
                      verdict == star::Verdict::holds ? "holds" : "is violated"));
    };
  }
  if (::isatty(STDERR_FILENO) == 0) return options;
  options.on_step = [this](reach::Step step) {
    if (progress_due()) show(fmt::format("propagating, at step {}", std::size_t{step}));
  };
  options.on_violation = [this](reach::Step step) {
    violated_by_ = step;
    if (seconds() > worth_news) tell_violation();
  };
  return options;
}

bool Supervisor::progress_due() {
  if (seconds() > worth_news) tell_violation();
  constexpr double interval = 0.1;
  if (seconds() < next_progress_) return false;
  next_progress_ = seconds() + interval;
  return true;
}

void Supervisor::say(const std::string& news) {
  const std::scoped_lock lock(printing_);
  clear_progress();
  std::cerr << "dodona: " << news << '\n';
}

void Supervisor::tell_violation() {
  if (const auto step = std::exchange(violated_by_, std::nullopt))
    say(fmt::format("violated at step {}; now finding every way", std::size_t{*step}));
}

void Supervisor::show(const std::string& progress) {
  const std::scoped_lock lock(printing_);
  std::cerr << fmt::format("\r{:.1f} s: {} (Ctrl-C keeps what is found)\x1B[K", seconds(),
                           progress);
  shown_ = true;
}

void Supervisor::clear_progress() {
  if (std::exchange(shown_, false)) std::cerr << "\r\x1B[K";
}

Exit Supervisor::exit_status(bool complete, bool failed) {
  if (interrupted_by != 0) return interrupted_by == SIGINT ? Exit::interrupted : Exit::terminated;
  if (failed) return Exit::fault;
  return complete ? Exit::finished : Exit::limit;
}

}  // namespace dodona::cli

#include "supervisor.hpp"

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <iostream>
#include <mutex>

#include <fmt/core.h>
#include <unistd.h>

namespace dodona::cli {
namespace {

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

}  // namespace

Supervisor::Supervisor(const Arguments& arguments, detail::Stopwatch started) : started_(started) {
  for (const int signal : {SIGINT, SIGTERM}) handle_unless_ignored(signal, note_interrupt);
  // A witness costs more than finding its word, so those need half of the time.
  const double build_share = arguments.detail == Detail::witnesses ? 0.5 : 1;
  watchdog_ = std::jthread([this, limit = arguments.time_limit, build_share](
                               const std::stop_token& done) { watch(done, limit, build_share); });
}

void Supervisor::watch(const std::stop_token& done, std::optional<double> limit,
                       double build_share) {
  constexpr std::chrono::milliseconds interval{10};
  std::mutex mutex;
  std::condition_variable_any wake;
  std::size_t looks_since_interrupt = 0;
  for (std::unique_lock lock(mutex); !done.stop_requested();
       wake.wait_for(lock, done, interval, [] { return false; })) {
    const bool interrupted = interrupted_by != 0;
    // `timeout` sends its signal twice at once, which is not a second Ctrl-C.
    if (interrupted && ++looks_since_interrupt == 10) handle_unless_ignored(SIGINT, SIG_DFL);
    if (interrupted || (limit && started_.seconds() >= *limit * build_share)) build_.request_stop();
    if (interrupted || (limit && started_.seconds() >= *limit)) all_.request_stop();
  }
}

star::Options Supervisor::attach(star::Options options) {
  options.build.stop = build_.get_token();
  if (::isatty(STDERR_FILENO) == 0) return options;
  options.on_step = [this](reach::Step step) {
    if (progress_due()) show(fmt::format("propagating, at step {}", std::size_t{step}));
  };
  options.build.progress = [this](const dd::Progress& progress) {
    if (progress_due())
      show(fmt::format("building, {} questions, {} nodes", progress.questions, progress.nodes));
  };
  return options;
}

bool Supervisor::progress_due() {
  constexpr double interval = 0.1;
  if (started_.seconds() < next_progress_) return false;
  next_progress_ = started_.seconds() + interval;
  return true;
}

void Supervisor::show(const std::string& progress) {
  std::cerr << fmt::format("\r{:.1f} s: {} (Ctrl-C keeps what is found)\x1B[K", started_.seconds(),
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

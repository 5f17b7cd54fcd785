#include "supervisor.hpp"

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <iostream>
#include <mutex>

#include <fmt/core.h>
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

}  // namespace

Supervisor::Supervisor(const Arguments& arguments, detail::Stopwatch started) : started_(started) {
  for (const int signal : {SIGINT, SIGTERM}) handle_unless_ignored(signal, note_interrupt);
  watchdog_ =
      std::jthread([this, &arguments](const std::stop_token& done) { watch(done, arguments); });
}

void Supervisor::watch(const std::stop_token& done, const Arguments& arguments) {
  // A witness costs more than finding its word, so those need half of the time.
  const double build_share = arguments.detail == Detail::witnesses ? 0.5 : 1;
  const std::optional<double> limit = arguments.time_limit;
  std::optional<detail::MemoryGauge> memory;
  constexpr std::chrono::milliseconds interval{10};
  std::mutex mutex;
  std::condition_variable_any wake;
  bool first_look = true;
  std::size_t looks_since_interrupt = 0;
  for (std::unique_lock lock(mutex); !done.stop_requested();
       wake.wait_for(lock, done, interval, [] { return false; })) {
    // Setting up the gauge reads several files, which a short run need not wait for.
    if (!std::exchange(first_look, false)) {
      if (!memory) memory.emplace(arguments.memory_limit);
      if (memory->exceeded()) out_of_memory_ = true;
    }
    const bool interrupted = interrupted_by != 0;
    // `timeout` sends its signal twice at once, which is not a second request.
    if (interrupted && ++looks_since_interrupt == 10) {
      for (const int signal : {SIGINT, SIGTERM}) handle_unless_ignored(signal, SIG_DFL);
    }
    if (interrupted || out_of_memory_ || (limit && started_.seconds() >= *limit * build_share))
      build_.request_stop();
    if (interrupted || (limit && started_.seconds() >= *limit)) all_.request_stop();
  }
}

dd::BuildOptions Supervisor::attach(dd::BuildOptions options) {
  options.stop = build_.get_token();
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
  if (::isatty(STDERR_FILENO) == 0) return options;
  options.on_step = [this](reach::Step step) {
    if (progress_due()) show(fmt::format("propagating, at step {}", std::size_t{step}));
  };
  options.on_violation = [this](reach::Step step) {
    violated_by_ = step;
    if (started_.seconds() > worth_news) tell_violation();
  };
  options.build.progress = [this, tell_progress = options.build.progress,
                            windowed = options.windows.kind != star::WindowChoice::Kind::steps](
                               const dd::Progress& progress) {
    constexpr double long_wait = 5;
    if (!windowed && started_.seconds() > long_wait && !std::exchange(advised_, true))
      say("this may not finish; for a coarser answer, try --windows runs");
    tell_progress(progress);
  };
  return options;
}

bool Supervisor::progress_due() {
  if (started_.seconds() > worth_news) tell_violation();
  constexpr double interval = 0.1;
  if (started_.seconds() < next_progress_) return false;
  next_progress_ = started_.seconds() + interval;
  return true;
}

void Supervisor::say(const std::string& news) {
  clear_progress();
  std::cerr << "dodona: " << news << '\n';
}

void Supervisor::tell_violation() {
  if (const auto step = std::exchange(violated_by_, std::nullopt))
    say(fmt::format("violated at step {}; now finding every way", std::size_t{*step}));
}

void Supervisor::show(const std::string& progress) {
  std::cerr << fmt::format("\r{:.1f} s: {} (Ctrl-C keeps what is found)\x1B[K", started_.seconds(),
                           progress);
  shown_ = true;
}

void Supervisor::clear_progress() {
  if (std::exchange(shown_, false)) std::cerr << "\r\x1B[K";
}

star::Limit Supervisor::limit_of(dd::Outcome outcome) const {
  if (outcome == dd::Outcome::stopped)
    return out_of_memory_ ? star::Limit::memory : star::Limit::stopped;
  return outcome == dd::Outcome::node_limit ? star::Limit::nodes : star::Limit::none;
}

Exit Supervisor::exit_status(bool complete, bool failed) {
  if (interrupted_by != 0) return interrupted_by == SIGINT ? Exit::interrupted : Exit::terminated;
  if (failed) return Exit::fault;
  return complete ? Exit::finished : Exit::limit;
}

}  // namespace dodona::cli

#include "interruptible.hpp"

#include <atomic>

namespace dodona::python {
namespace {

using namespace std::chrono_literals;

/// A thread that asks a dying interpreter for its lock is unwound, which C++ does not survive. So
/// the threads that wait for jobs are told beforehand, and never ask again.
struct Shutdown {
  std::atomic<std::thread::id> leaving_thread{};
  std::atomic<int> waiting_threads = 0;

  [[nodiscard]] bool abandons_this_thread() const {
    const std::thread::id leaving = leaving_thread;
    return leaving != std::thread::id{} && leaving != std::this_thread::get_id();
  }
};

/// One for the process, as its exit is.
Shutdown& shutdown() {
  static Shutdown state;
  return state;
}

[[noreturn]] void sleep_for_ever() {
  while (true) std::this_thread::sleep_for(1h);
}

}  // namespace

void stop_jobs_at_exit() {
  pybind11::module_::import("atexit").attr("register")(pybind11::cpp_function([] {
    const pybind11::gil_scoped_release released;
    shutdown().leaving_thread = std::this_thread::get_id();
    const auto patience = std::chrono::steady_clock::now() + 5s;
    while (shutdown().waiting_threads > 0 && std::chrono::steady_clock::now() < patience)
      std::this_thread::sleep_for(1ms);
  }));
}

void supervise(std::function<void(const std::stop_token&)> work,
               const std::function<bool(std::chrono::milliseconds)>& ready_within) {
  ++shutdown().waiting_threads;
  std::jthread worker(std::move(work));
  const auto ends_within = [&](std::chrono::milliseconds wait) {
    const pybind11::gil_scoped_release released;
    const bool ready = ready_within(wait);
    if (!shutdown().abandons_this_thread()) return ready;
    worker = {};
    --shutdown().waiting_threads;
    sleep_for_ever();
  };
  bool interrupted = false;
  while (!interrupted && !ends_within(10ms)) interrupted = PyErr_CheckSignals() != 0;
  worker.request_stop();
  if (interrupted && !ends_within(1s)) worker.detach();
  --shutdown().waiting_threads;
  if (interrupted) throw pybind11::error_already_set();
}

}  // namespace dodona::python

#pragma once

#include <chrono>
#include <future>
#include <stop_token>
#include <thread>

#include <pybind11/pybind11.h>

namespace dodona::python {

/// Runs `job(stop)` on a thread of its own, without the interpreter's lock. On Ctrl-C it stops that
/// and raises at once, so the job must own all that it uses.
template <class Job>
auto interruptibly(Job job) {
  using namespace std::chrono_literals;
  std::packaged_task<std::invoke_result_t<Job, std::stop_token>(std::stop_token)> task(
      std::move(job));
  auto answer = task.get_future();
  std::jthread worker(std::move(task));
  const auto ready_within = [&](std::chrono::milliseconds wait) {
    const pybind11::gil_scoped_release released;
    return answer.wait_for(wait) == std::future_status::ready;
  };
  while (!ready_within(10ms)) {
    if (PyErr_CheckSignals() == 0) continue;
    worker.request_stop();
    if (!ready_within(1s)) worker.detach();
    throw pybind11::error_already_set();
  }
  return answer.get();
}

}  // namespace dodona::python

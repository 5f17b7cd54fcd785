#pragma once

#include <chrono>
#include <functional>
#include <future>
#include <stop_token>
#include <thread>

#include <pybind11/pybind11.h>

namespace dodona::python {

/// Has the interpreter stop the jobs of other threads when it exits, and wait for them.
void stop_jobs_at_exit();

/// Runs `work` on a thread of its own, and waits without the interpreter's lock until
/// `ready_within` that time. On Ctrl-C it stops the work and raises. It never returns to a daemon
/// thread once the interpreter is leaving.
void supervise(std::function<void(const std::stop_token&)> work,
               const std::function<bool(std::chrono::milliseconds)>& ready_within);

/// Runs `job(stop)` in that way. Ctrl-C raises at once, so the job must own all that it uses.
template <class Job>
auto interruptibly(Job job) {
  using Task = std::packaged_task<std::invoke_result_t<Job, std::stop_token>(std::stop_token)>;
  const auto task = std::make_shared<Task>(std::move(job));
  auto answer = task->get_future();
  supervise([task](const std::stop_token& stop) { (*task)(stop); },
            [&](std::chrono::milliseconds wait) {
              return answer.wait_for(wait) == std::future_status::ready;
            });
  return answer.get();
}

}  // namespace dodona::python

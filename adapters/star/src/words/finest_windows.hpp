#pragma once

#include <condition_variable>
#include <memory>
#include <thread>

#include <dodona/star/characterize.hpp>

/// Steps 5 and 6 of the plan in arrangement/detail/plan.hpp: complete answers over windows, where
/// the steps take too long. `steps` is a result from unfolding.
namespace dodona::star::detail {

/// The result over the finest windows that can be completed.
Characterization finest_complete(const Characterization& steps, const Options& options);

/// Makes an overview on a thread of its own, once a build has taken long.
class OverviewMaker {
public:
  /// `result` is `steps` with the windows of that build. `seconds` have passed already.
  OverviewMaker(Characterization steps, const Characterization& result, const Options& options,
                double seconds);

  /// For after a limit. It waits a moment at most, and is null if there is no overview by then.
  std::shared_ptr<const Characterization> take(Limit limit);

private:
  void make(const std::stop_token& stop);

  Characterization steps_;
  std::vector<Window> parts_;
  const Options& options_;
  std::shared_ptr<const Characterization> made_;
  std::atomic<bool> begun_ = false;
  std::jthread thread_;
};

}  // namespace dodona::star::detail

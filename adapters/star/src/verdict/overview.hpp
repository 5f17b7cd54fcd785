#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

inline constexpr std::size_t most_overview_windows = 12;  ///< Once a specification has cut them.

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

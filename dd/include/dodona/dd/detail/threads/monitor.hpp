#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include <dodona/dd/build_options.hpp>

namespace dodona::dd::detail {

using dodona::detail::Allowance;
using dodona::detail::Budget;

/// The budget of one build, which also reports its progress.
class Monitor : public Budget {
public:
  explicit Monitor(const BuildOptions& options)
      : Budget({.stop = options.stop, .nodes = options.max_nodes}, options.account),
        progress_(options.progress) {
    add_nodes(2);  // The terminals.
  }

  void add_questions(std::uint64_t count) {
    spend(count);
    if (!progress_) return;
    const std::unique_lock lock(reporting_, std::try_to_lock);
    if (lock) progress_({work(), nodes()});
  }

  void add_refusals(const std::vector<std::uint64_t>& by_level) {
    const std::scoped_lock lock(reporting_);
    refused_.resize(by_level.size());
    std::ranges::transform(refused_, by_level, refused_.begin(), std::plus{});
  }

  [[nodiscard]] const std::vector<std::uint64_t>& refused() const { return refused_; }

private:
  const std::function<void(const Progress&)>& progress_;
  std::mutex reporting_;
  std::vector<std::uint64_t> refused_;
};

}  // namespace dodona::dd::detail

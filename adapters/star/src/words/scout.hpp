#pragma once

#include <optional>
#include <vector>

#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

/// One pass of characterize, which builds if it gets as far as `unfolding` allows.
Characterization characterize_up_to(std::shared_ptr<const reach::Model> model,
                                    const Options& options, reach::UnfoldOptions unfolding);

/// Looks for one violation within the first steps, taking twice as many variables each time.
class Scout {
public:
  Scout(std::shared_ptr<const reach::Model> model, const Options& options)
      : model_(std::move(model)), options_(options) {}

  void note(reach::Reading variable) { steps_.push_back(variable.step); }
  /// For while the steps unfold. It takes a small share of the time, and calls
  /// Options::on_violation.
  void keep_up(reach::Step step);
  /// A result over the first steps that has a violation, if one is known or found in `seconds`.
  std::optional<Characterization> search(double seconds);

private:
  void try_next(const std::stop_token& stop);

  std::shared_ptr<const reach::Model> model_;
  const Options& options_;
  std::vector<reach::Step> steps_;  ///< Of the variables so far.
  std::size_t tried_ = 0;           ///< How many of those have shown nothing.
  dodona::detail::Stopwatch watch_;
  double spent_ = 0;
  std::optional<Characterization> found_;
};

}  // namespace dodona::star::detail

#pragma once

#include <optional>
#include <vector>

#include <dodona/star/characterize.hpp>

/// Steps 1 and 4 of the plan in arrangement/detail/plan.hpp. Steps 2 and 3 are arrangement::cells.
namespace dodona::star::detail {

using dodona::detail::Allowance;
using dodona::detail::Budget;

arrangement::Cells build_words(const reach::ReachGraph& graph, const dd::Order& order,
                               const Options& options);

/// Looks for one violation, where finding all of them takes too long.
class FirstViolation {
public:
  FirstViolation(std::shared_ptr<const reach::Model> model, const Options& options)
      : model_(std::move(model)), options_(options) {}

  void note(reach::Reading variable) { steps_.push_back(variable.step); }
  /// For while the steps unfold. It calls Options::on_violation.
  void keep_up(reach::Step step);
  /// Gives a result that a limit has left without a violation one, if that is quickly found.
  void rescue(Characterization& result);

private:
  [[nodiscard]] Allowance allowance_after(Limit limit) const;
  /// Takes twice as many variables each time, and unfolds at most `most_steps` in all.
  void try_first_steps(std::size_t most_steps, Budget& budget);

  std::shared_ptr<const reach::Model> model_;
  const Options& options_;
  std::vector<reach::Step> steps_;  ///< Of the variables so far.
  std::size_t tried_ = 0;           ///< How many of those have shown nothing.
  std::size_t unfolded_ = 0;
  std::optional<Characterization> found_;
};

}  // namespace dodona::star::detail

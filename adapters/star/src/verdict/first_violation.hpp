#pragma once

#include <optional>

#include "../words/build.hpp"

namespace dodona::star::detail {

/// What is still granted after a limit, to find something to show.
Allowance allowance_after(Limit limit, const std::stop_token& stop, Allowance counted = {});

/// Looks for one violation by short walks, where finding all of them takes too long.
class FirstViolation {
public:
  FirstViolation(std::shared_ptr<const reach::Model> model, const Options& options)
      : model_(std::move(model)), options_(options) {}

  void note_variable() { ++variables_; }
  /// As UnfoldOptions::peek. It calls Options::on_violation.
  void keep_up(reach::Step step, const std::function<reach::ReachGraph()>& so_far);
  /// Gives a result that a limit has left without a violation one, if that is quickly found.
  void rescue(Characterization& result);

private:
  /// Takes twice as many variables each time.
  void try_first_steps(const reach::ReachGraph& graph, Budget& budget);

  std::shared_ptr<const reach::Model> model_;
  const Options& options_;
  std::size_t variables_ = 0;
  std::size_t tried_ = 0;  ///< How many of those have shown nothing.
  std::optional<Characterization> found_;
};

}  // namespace dodona::star::detail

#pragma once

#include <map>
#include <string>
#include <vector>

#include <dodona/reach/reach_graph.hpp>

#include "../flow/image.hpp"
#include "../sets/cuts.hpp"

namespace dodona::reach::detail {

/// Constraint propagation: turns predicates about a state into conditions on the basis variables.
class Propagator {
public:
  /// Where a predicate is evaluated.
  struct Site {
    const Image& image;
    ModeId mode;
    Step step;
    Step input_step;
  };

  /// `model` is as it was written, with its outputs.
  Propagator(const Model& model, const Basis& basis, Judge& judge);

  /// The cuts of the initial set, and of the input set at each step that some row reads so far.
  [[nodiscard]] const std::vector<lp::Condition>& domain() const { return domain_.rows(); }
  [[nodiscard]] std::size_t inputs_cut() const { return domain_.steps(); }

  /// The same up to `step`, for an observer. No question of the unfolding depends on it.
  std::span<const lp::Condition> cuts_up_to(Step step) { return observed_.up_to(step); }

  /// Whether some point of the domain may meet all of `conditions`.
  bool possible(std::span<const lp::Condition> conditions);

  /// `predicate` has no outputs left in it. Throws InputError where the dynamics have overflowed.
  lp::Condition propagate(const Predicate& predicate, const Site& site, lp::Boundary boundary);

  /// Whether `expression` is at most 0, if that is the same for all executions. It makes no row.
  std::optional<bool> decide(const Expression& expression, const Site& site) {
    return settled_range(expression, site, lp::Boundary::firm).at_most_zero();
  }
  lp::Condition at_most_zero(const Expression& expression, const Site& site, lp::Boundary boundary);

  /// `expression` over the basis variables, with any doubt about its rounding noted.
  lp::Form form(const Expression& expression, const Site& site);
  /// A value that `form` exceeds for no execution that meets `given`, which is a row or true. It is
  /// proved from the rows of the domain, without its disjunctions.
  double greatest(const lp::Form& form, lp::Condition given = lp::always);
  /// Adds to the domain what makes a column into a kink.
  void add_tie(lp::Condition condition);
  [[nodiscard]] const std::vector<lp::Condition>& ties() const { return ties_; }

  /// The number of comparisons that the arithmetic could not settle, and a sentence on the first.
  [[nodiscard]] std::uint64_t borderline() const { return borderline_; }
  [[nodiscard]] const std::string& doubt() const { return doubt_; }
  /// A sentence on the first value that only just misses its threshold, if any.
  [[nodiscard]] const std::string& near_miss() const { return near_miss_; }
  [[nodiscard]] bool has_gaps() const { return has_gaps_; }

private:
  /// The range of `expression` over the domain, which may be far less than `range`, over the box.
  lp::Range narrowed(const lp::Range& range, const Expression& expression, const Site& site);
  /// Its `rounding` is an allowance within which values count as equal. If the arithmetic's error
  /// is too large for that, a doubt is noted.
  lp::Range settled_range(const Expression& expression, const Site& site, lp::Boundary boundary);

  const Model& model_;
  Judge& judge_;
  lp::Conditions& table_;
  SetRanges ranges_;
  Cuts domain_;
  Cuts observed_;
  std::vector<lp::Condition> ties_;
  double scale_;  ///< The largest number in the sets and the constant terms.
  bool has_rounded_clock_;
  std::uint64_t borderline_ = 0;
  std::string doubt_;
  std::string near_miss_;
  bool has_gaps_ = false;
  std::map<double, double> unsure_thresholds_;  ///< By magnitude, how far each may be off.
};

}  // namespace dodona::reach::detail

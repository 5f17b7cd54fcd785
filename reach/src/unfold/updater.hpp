#pragma once

#include "../numbers/folding.hpp"
#include "propagator.hpp"

namespace dodona::reach::detail {

/// Runs a model's updates on a star. A kink whose argument has one sign adds nothing. Any other is
/// *open*: it gets a column, rows that make the convex hull of its graph, and the disjunction that
/// makes that exact. So one star still stands for all executions.
class Updater {
public:
  Updater(const Model& model, const Basis& basis, lp::Conditions& table, Propagator& propagator,
          std::stop_token stop)
      : model_(model),
        table_(table),
        propagator_(propagator),
        stop_(std::move(stop)),
        next_column_(basis.first_kink_column()) {}

  /// After all that are due. Throws Stopped.
  Image::Ref updated(Image::Ref image, ModeId mode, Step step);

private:
  using Site = Propagator::Site;

  /// These two give an expression that may read new columns.
  Expression relu(const Expression& argument, const Site& site);
  Expression gate(const Expression& argument, const Expression& gated, const Site& site);
  /// Around all values of `form` where `given` holds.
  lp::Interval bounds(const lp::Form& form, lp::Condition given);
  lp::Condition at_most_zero(const lp::Form& form);

  const Model& model_;
  lp::Conditions& table_;
  Propagator& propagator_;
  std::stop_token stop_;
  std::size_t next_column_;
};

}  // namespace dodona::reach::detail

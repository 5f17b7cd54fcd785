#pragma once

#include <map>
#include <vector>

#include <dodona/reach/detail/events.hpp>
#include <dodona/star/characterize.hpp>

#include "margins.hpp"

namespace dodona::star::detail {

/// Watches a model unfold, to learn how far each event can go at each step.
class Depths {
public:
  /// `table` is the one that unfolding fills.
  Depths(const reach::Model& model, const lp::Conditions& table)
      : model_(model), table_(table), events_(reach::detail::event_predicates(model)) {}

  void look(const reach::Snapshot& set);
  std::vector<Depth> take() { return std::move(found_); }

private:
  const std::vector<Margins>& pieces_of(std::size_t proposition, reach::ModeId mode);
  Depth& entry_for(reach::Reading where);

  const reach::Model& model_;
  const lp::Conditions& table_;
  std::vector<reach::Predicate> events_;
  std::map<std::pair<std::size_t, reach::ModeId>, std::vector<Margins>> pieces_;
  std::vector<Depth> found_;
  std::size_t columns_solved_ = 0;
};

}  // namespace dodona::star::detail

#pragma once

#include <map>
#include <vector>

#include <dodona/reach/detail/events.hpp>
#include <dodona/star/characterize.hpp>

#include "margins.hpp"

namespace dodona::star::detail {

/// Watches a continuous model unfold, to learn how near each proposition comes to a value that the
/// specification does not want.
class Approaches {
public:
  /// `table` is the one that unfolding fills.
  Approaches(const reach::Model& model, const lp::Conditions& table);

  void look(const reach::Snapshot& snapshot);
  /// Once unfolding has made `graph`.
  [[nodiscard]] std::vector<Approach> nearest(const reach::ReachGraph& graph);

private:
  struct Watch {
    std::size_t proposition;
    bool unwanted;
    Peak peak;
    std::vector<reach::StepRange> steps;
    std::map<reach::ModeId, std::vector<Margins>> pieces{};
    bool reached = false;
  };

  const std::vector<Margins>& pieces_of(Watch& watch, reach::ModeId mode) const;

  const reach::Model& model_;
  std::vector<reach::detail::Event> events_;
  std::vector<Watch> watches_;
};

}  // namespace dodona::star::detail

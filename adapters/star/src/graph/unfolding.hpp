#pragma once

#include <memory>
#include <vector>

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

/// The stage between a model and its words. It is made once, and handed on.
struct Unfolding {
  std::shared_ptr<const reach::Model> model;
  std::shared_ptr<const reach::ReachGraph> graph;  ///< Over single steps.
  std::vector<Depth> depths{};
  std::vector<Approach> approaches{};
  lp::Work work{};
};

/// With a horizon in `how` it is only a part of the work, and gets no depths or approaches.
Unfolding unfold(std::shared_ptr<const reach::Model> model, const Options& options,
                 reach::UnfoldOptions how);

/// The part of `graph` up to `horizon`, at which it reads a variable.
reach::ReachGraph first_steps(reach::ReachGraph graph, reach::Step horizon);

/// Shows `observe` each set of the result's model, until it returns false or `stop` fires. They are
/// on the table of `judge`, which must be fresh, and so is the graph over single steps that this
/// returns. The model is unfolded again only if the result has not kept its sets.
reach::ReachGraph visit_sets(const Characterization& result, reach::SolverJudge& judge,
                             const std::function<bool(const reach::Snapshot&)>& observe,
                             const std::stop_token& stop = {});

}  // namespace dodona::star::detail

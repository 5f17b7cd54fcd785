
#include <utility>

#include <dodona/star/orders.hpp>

namespace dodona::star {

Variation variation(const std::vector<OrderTrial>& trials) {
  return dd::variation(trials);
}

OrderTrial trial_of(const Characterization& result, std::string name,
                    std::optional<std::uint64_t> seed) {
  const dd::Diagram reduced = result.words.reduced();
  return {std::move(name),
          seed,
          reduced.order(),
          dd::unreduced_size(reduced),
          reduced.node_count(),
          reduced.width(),
          result.statistics.questions,
          result.statistics.lp_solves(),
          result.seconds};
}

OrderComparison compare_orders(const reach::Model& model, const std::vector<std::uint64_t>& seeds,
                               Options options) {
  OrderComparison comparison;
  std::vector<std::uint64_t> lp_solves;
  const auto build = [&](const dd::AnyOrdering& ordering) {
    options.order = {ordering};
    const Characterization result = characterize(model, options);
    comparison.warnings = result.warnings;
    comparison.limit = result.limit;
    lp_solves.push_back(result.statistics.lp_solves());
    return dd::Built{result.words, result.complete() ? dd::Outcome::complete : dd::Outcome::stopped,
                     result.statistics.questions};
  };
  const dd::OrderComparison compared = dd::compare_orders(build, seeds, options.build.stop);
  lp_solves.resize(compared.trials.size(),
                   std::uint64_t{lp_solves.front()});  // Reordering solves none.
  for (const auto& [name, seed, order, unreduced, nodes, width, questions, seconds] :
       compared.trials) {
    comparison.trials.push_back({name, seed, order, unreduced, nodes, width, questions,
                                 lp_solves[comparison.trials.size()], seconds});
  }
  comparison.sigma = compared.sigma;
  comparison.sigma_all = compared.sigma_all;
  if (compared.outcome != dd::Outcome::complete) {
    if (comparison.limit == Limit::none) comparison.limit = Limit::stopped;
  } else if (compared.trials.back().name != "best") {
    comparison.warnings.push_back("best is left out: it takes at most " +
                                  std::to_string(dd::best_order_limit) + " variables");
  }
  return comparison;
}

}  // namespace dodona::star

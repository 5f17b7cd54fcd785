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

OrderComparison detail::comparison_of(const dd::OrderComparison& compared, Limit limit) {
  OrderComparison comparison{{}, compared.sigma, compared.sigma_all, limit};
  for (const auto& [name, seed, order, unreduced, nodes, width, questions, seconds] :
       compared.trials)
    comparison.trials.push_back(
        {name, seed, order, unreduced, nodes, width, questions, 0, seconds});
  return comparison;
}

OrderComparison compare_orders(const reach::Model& model, const std::vector<std::uint64_t>& seeds,
                               Options options) {
  Characterization last;
  std::vector<std::uint64_t> lp_solves;
  const auto build = [&](const dd::AnyOrdering& ordering) {
    options.order = {ordering};
    last = characterize(model, options);
    lp_solves.push_back(last.statistics.lp_solves());
    return dd::Built{last.words, last.complete() ? dd::Outcome::complete : dd::Outcome::stopped,
                     last.statistics.questions};
  };
  const dd::OrderComparison compared = dd::compare_orders(build, seeds, options.build.stop);
  const bool whole = compared.outcome == dd::Outcome::complete;
  OrderComparison comparison =
      detail::comparison_of(compared, whole || !last.complete() ? last.limit : Limit::stopped);
  // Sift and best come last, and solve none beyond the default order's.
  for (std::size_t i = 0; i < comparison.trials.size(); ++i)
    comparison.trials[i].lp_solves = lp_solves[i < lp_solves.size() ? i : 0];
  comparison.warnings = std::move(last.warnings);
  if (whole && compared.trials.back().name != "best") {
    comparison.warnings.push_back("best is left out: it takes at most " +
                                  std::to_string(dd::best_order_limit) + " variables");
  }
  return comparison;
}

}  // namespace dodona::star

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
  OrderComparison comparison{{}, compared.sigma,     compared.sigma_all, limit,
                             {}, compared.unfinished};
  for (const auto& [name, seed, order, unreduced, nodes, width, questions, seconds] :
       compared.trials)
    comparison.trials.push_back(
        {name, seed, order, unreduced, nodes, width, questions, 0, seconds});
  return comparison;
}

OrderComparison detail::compare_orders(const reach::Model& model,
                                       const std::vector<std::uint64_t>& seeds, Options options,
                                       dd::detail::AfterLimit after) {
  const dd::BuildOptions all = options.build;
  reach::Model middle = model;
  for (reach::Parameter& parameter : middle.parameters) parameter.range.reset();
  options.scope = {};
  options.between_samples = false;
  Characterization last;
  Limit limit = Limit::none;
  std::vector<std::uint64_t> lp_solves;
  const auto build = [&](const dd::AnyOrdering& ordering, const dd::BuildOptions& limits) {
    options.order = {ordering};
    options.build = limits;
    last = characterize(middle, options);
    if (last.complete()) lp_solves.push_back(last.statistics.lp_solves());
    if (limit == Limit::none) limit = last.limit;
    return dd::Built{last.words, last.complete() ? dd::Outcome::complete : dd::Outcome::stopped,
                     last.statistics.questions};
  };
  const dd::OrderComparison compared = dd::detail::compare_orders(build, seeds, {}, all, after);
  const bool whole = compared.outcome == dd::Outcome::complete;
  if (limit == Limit::none || limit == Limit::stopped) limit = limit_of(compared.outcome, all);
  OrderComparison comparison = comparison_of(compared, limit);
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

OrderComparison compare_orders(const reach::Model& model, const std::vector<std::uint64_t>& seeds,
                               Options options) {
  return detail::compare_orders(model, seeds, std::move(options), dd::detail::AfterLimit::give_up);
}

}  // namespace dodona::star

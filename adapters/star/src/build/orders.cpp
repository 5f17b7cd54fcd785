#include <algorithm>
#include <utility>

#include <dodona/dd/best_order.hpp>
#include <dodona/star/orders.hpp>

namespace dodona::star {
namespace {

double percent_spread(const std::vector<dd::Count>& sizes) {
  if (sizes.empty()) return 0;
  const auto [least, most] = std::ranges::minmax(sizes);
  constexpr int millionths = 1'000'000;  // The sizes themselves may not fit in a double.
  return static_cast<double>((most - least) * 100 * millionths / most) / millionths;
}

}  // namespace

Variation variation(const std::vector<OrderTrial>& trials) {
  std::vector<dd::Count> unreduced;
  std::vector<dd::Count> reduced;
  for (const OrderTrial& trial : trials) {
    unreduced.push_back(trial.unreduced.nodes);
    reduced.emplace_back(trial.nodes);
  }
  return {percent_spread(unreduced), percent_spread(reduced)};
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
  std::vector<std::pair<std::string, std::optional<std::uint64_t>>> plan{
      {"default", {}}, {"middle-first", {}}, {"reverse", {}}};
  for (const std::uint64_t seed : seeds) plan.emplace_back("random", seed);
  plan.insert(plan.end(), {{"sift", {}}, {"best", {}}});

  OrderComparison comparison;
  std::vector<OrderTrial> as_in_paper;
  for (const auto& [name, seed] : plan) {
    if (name == "best" && comparison.trials.front().order.size() > dd::best_order_limit) {
      comparison.warnings.push_back("best is left out: it takes at most " +
                                    std::to_string(dd::best_order_limit) + " variables");
      break;
    }
    options.order = parse_order(name, seed.value_or(0));
    const Characterization result = characterize(model, options);
    comparison.warnings = result.warnings;
    comparison.limit = result.limit;
    if (!result.complete()) break;
    comparison.trials.push_back(trial_of(result, name, seed));
    if (seed || name == "default" || name == "middle-first")
      as_in_paper.push_back(comparison.trials.back());
  }
  comparison.sigma = variation(as_in_paper);
  comparison.sigma_all = variation(comparison.trials);
  return comparison;
}

}  // namespace dodona::star

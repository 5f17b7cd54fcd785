#pragma once

#include <string>
#include <vector>

#include <dodona/dd/compare_orders.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::star {

/// One build of a model under one ordering.
struct OrderTrial {
  std::string name;  ///< As --order takes it.
  std::optional<std::uint64_t> seed;
  dd::Order order;
  dd::UnreducedSize unreduced;
  std::size_t nodes = 0;
  std::size_t width = 0;
  std::uint64_t questions = 0;
  std::uint64_t lp_solves = 0;
  double seconds = 0;
};

using dd::Variation;
Variation variation(const std::vector<OrderTrial>& trials);

OrderTrial trial_of(const Characterization& result, std::string name,
                    std::optional<std::uint64_t> seed = {});

struct OrderComparison {
  std::vector<OrderTrial> trials;
  Variation sigma;      ///< As in the paper: over the default, middle-first and random orders.
  Variation sigma_all;  ///< Over every trial.
  Limit limit = Limit::none;  ///< The trials end before the first that a limit cut short.
  std::vector<std::string> warnings;
  std::vector<dd::UnfinishedTrial> unfinished{};
};

namespace detail {

/// The engine's comparison in these terms, with no LPs counted.
OrderComparison comparison_of(const dd::OrderComparison& compared, Limit limit);

OrderComparison compare_orders(const reach::Model& model, const std::vector<std::uint64_t>& seeds,
                               Options options, dd::detail::AfterLimit after);

}  // namespace detail

/// Tries default, middle-first, reverse, random with each of `seeds`, sift and, up to its limit,
/// best.
OrderComparison compare_orders(const reach::Model& model, const std::vector<std::uint64_t>& seeds,
                               Options options = {});

}  // namespace dodona::star

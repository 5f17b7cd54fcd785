#pragma once

#include <cmath>
#include <vector>

#include <dodona/reach/detail/pieces.hpp>
#include <dodona/reach/reach_graph.hpp>

namespace dodona::star::detail {

using reach::detail::convex_pieces;
using reach::detail::Margins;

/// What the least of `margins` cannot exceed on `set`, by their ranges.
double margin_bound(const reach::Snapshot& set, const Margins& margins);
/// Whether the ranges alone give its greatest value.
bool is_plain(const reach::Snapshot& set, const Margins& margins);

/// The greatest value that the least of some margins takes, over all the sets that it is shown.
class Peak {
public:
  struct Height {
    double value = -HUGE_VAL;
    reach::Step step{};
    bool attained = true;  ///< If not, it is a bound.
    lp::Point point{};     ///< Where it is attained, if that was asked for.
  };

  /// `table` is that of the sets. Once it has solved that many LPs, or `stop` has fired, it only
  /// gives bounds.
  explicit Peak(const lp::Conditions& table, std::size_t most_lps, std::stop_token stop = {})
      : table_(&table), lps_left_(most_lps), stop_(std::move(stop)) {}

  /// Where the ranges give only a bound, LPs make it `exact`. With kinks they can be thousands, so
  /// such sets wait, and only the highest are searched.
  void add(const reach::Snapshot& set, const Margins& margins, bool exact = true);
  void keep_points() { keeps_points_ = true; }
  /// That of the sets that do not wait.
  [[nodiscard]] const Height& so_far() const { return best_; }
  Height height();
  [[nodiscard]] std::size_t lps_left() const { return lps_left_; }

private:
  struct Candidate {
    double bound;
    reach::Step step;
    std::vector<lp::Form> margins;
    std::vector<lp::Condition> members;
    bool tight = false;  ///< Whether the bound is that of an LP.
  };

  void search(const Candidate& candidate);

  const lp::Conditions* table_;
  std::size_t lps_left_;
  std::stop_token stop_;
  bool keeps_points_ = false;
  Height best_;
  std::vector<Candidate> waiting_;
};

}  // namespace dodona::star::detail

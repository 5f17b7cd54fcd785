#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include <dodona/star/characterize.hpp>

#include "../query/margins.hpp"

namespace dodona::star::detail {

/// Watches a continuous model unfold, to learn how near each proposition comes to a value that the
/// specification does not want, at the samples and, by interpolation, between them.
class Approaches {
public:
  /// `table` is the one that unfolding fills.
  Approaches(const reach::Model& model, const lp::Conditions& table);

  void look(const reach::Snapshot& snapshot);
  /// Once unfolding has made `graph`.
  [[nodiscard]] std::vector<Approach> nearest(const reach::ReachGraph& graph) const;
  /// Adds the approaches and the warnings, once unfolding is over.
  void report(Characterization& result);

private:
  /// The greatest value of one margin at three consecutive steps, the newest last.
  using Samples = std::array<double, 3>;

  /// One convex piece of the unwanted set in one mode.
  struct Piece {
    Margins margins;
    std::vector<Samples> samples{};
    reach::Step newest{};
    std::size_t in_a_row = 0;
  };

  struct Watch {
    Approach nearest;
    std::vector<reach::StepRange> steps;
    std::map<reach::ModeId, std::vector<Piece>> pieces{};
    bool reached = false;
    std::optional<reach::Step> crossed_after{};
  };

  std::vector<Piece>& pieces_of(Watch& watch, reach::ModeId mode) const;
  void measure(Watch& watch, Piece& piece, const reach::Snapshot& snapshot) const;
  static void interpolate(Watch& watch, const Piece& piece);

  const reach::Model& model_;
  const lp::Conditions& table_;
  std::vector<Watch> watches_;
};

}  // namespace dodona::star::detail

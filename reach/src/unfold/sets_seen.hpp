#pragma once

#include <mutex>

#include "places.hpp"

namespace dodona::reach::detail {

/// What all the images of one unfolding refer to, and the sets that are kept to be seen again.
class SetsSeen {
public:
  SetsSeen(Model its_model, Basis its_basis)
      : model(std::move(its_model)), basis(std::move(its_basis)) {}

  /// The parts of a Snapshot that a place has. The place must outlive them.
  [[nodiscard]] Snapshot snapshot(const Place& place, Step step,
                                  std::span<const std::size_t> possible) const;
  /// Once they are too many, it keeps none. `ties` are those of the Propagator so far.
  void keep(const Place& place, Step step, std::vector<std::size_t> possible,
            std::span<const lp::Condition> ties);
  [[nodiscard]] bool has_all() const { return size_ <= most_kept && !stop.stop_requested(); }
  /// As ReachGraph::revisit.
  void revisit(lp::Conditions& table, const std::function<bool(const Snapshot&)>& observe);

  Model model;
  Basis basis;
  /// It follows the caller's only while the model unfolds, since the images outlive that.
  std::stop_source stop;

private:
  static constexpr std::size_t most_kept = std::size_t{1} << 21U;  ///< In doubles: 16 MB.
  static constexpr std::size_t size_of_a_set = 128;

  struct Kept {
    Place place;
    Step step;
    std::vector<std::size_t> possible;
    std::vector<lp::Condition> new_ties;
  };

  std::vector<Kept> kept_;
  std::size_t ties_ = 0;
  std::size_t size_ = 0;
  std::mutex mutex_;  ///< Images keep what they have worked out.
};

}  // namespace dodona::reach::detail

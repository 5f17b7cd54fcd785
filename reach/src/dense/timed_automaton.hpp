#pragma once

#include <map>

#include <dodona/reach/detail/claim_proof.hpp>
#include <dodona/reach/detail/source.hpp>

#include "../numbers/effort.hpp"
#include "slabs.hpp"

namespace dodona::reach::detail {

/// A hybrid model and its invariant, as matrices and slabs over the coordinates (x, u, t, 1). A
/// varying input stands at the centre of its set there. The first use of a mode sets it up.
class TimedAutomaton {
public:
  /// One convex piece of a transition's guard.
  struct Exit {
    std::size_t transition = 0;
    ModeId to;
    Eigen::MatrixXd reset;  ///< Empty if it changes nothing.
    bool urgent = false;
    Region enabled{};     ///< With the target's invariant.
    Region on_entry{};    ///< The part of that in its own mode's invariant.
    Region after_flow{};  ///< The part that can be reached by flowing.
    /// If that is a face of the invariant: the row that bounds the second derivative outwards.
    std::optional<std::pair<Slab, Slab>> face_and_bend{};
  };
  /// One convex piece of the unsafe set.
  struct Hazard {
    using Where = Region Hazard::*;

    Region margins;
    Slab when;
    Region anywhere{};  ///< Both of those.
    Region on_entry{};  ///< The part of that in the invariant.
    Region in_flow{};   ///< The part that can be reached by flowing.
  };
  struct Place {
    Dynamics dynamics;
    Eigen::MatrixXd generator;
    Sparse second_derivative{};
    bool flows = true;
    Region invariant{};  ///< Around it, if it is not convex.
    Region flow{};       ///< The same, with the urgent guards that are one constraint.
    Region inputs{};     ///< Its input constraint.
    std::vector<Exit> exits{};
    std::vector<Hazard> hazards{};
    Eigen::MatrixXd rows{};  ///< Of all its slabs, after those of the time and of `watched`.
    double longest_step = 0;
  };
  /// A step of a mode.
  struct Stride {
    double time = 0;
    Eigen::MatrixXd matrix;
    Eigen::MatrixXd growth;  ///< As growth_within, of the states.
  };
  static constexpr Eigen::Index time_row = 0;
  static constexpr Eigen::Index watched_row = 1;

  /// `model` must outlive it. Throws OutOfReach if it is too large.
  explicit TimedAutomaton(const Model& its_model, Expression watched = {});

  [[nodiscard]] Eigen::Index size() const { return states + inputs + 2; }
  [[nodiscard]] Eigen::Index time() const { return states + inputs; }
  /// The cell that is all of the initial set.
  [[nodiscard]] Sides whole() const {
    return Sides(static_cast<std::size_t>(initial.cols() - 1), {-1, 1});
  }
  const Place& place(ModeId mode);
  /// Its longest step, halved `level` times, by the builder's arithmetic. The reference stays
  /// valid.
  const Stride& stride(ModeId mode, std::size_t level);
  /// Around what the varying inputs add to their centre.
  [[nodiscard]] lp::Polytope swing_box() const;
  /// The initial states that may begin in a mode, by convex pieces.
  [[nodiscard]] std::vector<Region> start_regions(const Start& start) const;

  const Model& model;
  Eigen::Index states;
  Eigen::Index inputs;
  double end;                    ///< The last time that counts.
  std::vector<InputSpan> spans;  ///< The input sets up to then.
  Eigen::MatrixXd initial;       ///< Around the initial states, with the constant inputs.
  Eigen::MatrixXd swing;         ///< The generators of the varying inputs.

private:
  [[nodiscard]] Eigen::RowVectorXd row_of(const Expression& expression) const;
  [[nodiscard]] Slab slab_above(const Eigen::RowVectorXd& function, bool strictly = false) const;
  [[nodiscard]] std::vector<Region> pieces_of(const Predicate& given, ModeId mode,
                                              const Eigen::MatrixXd& after = {}) const;
  [[nodiscard]] Region around(const Predicate& predicate, ModeId mode,
                              const Eigen::MatrixXd& after = {}) const;
  void add_exits(ModeId mode, Place& place) const;
  void finish_exit(const Place& place, Exit& exit) const;
  void add_hazards(ModeId mode, Place& place) const;
  void number_rows(Place& place) const;

  Expression watched_;
  std::map<ModeId, Place> places_;
  std::map<std::pair<ModeId, std::size_t>, Stride> strides_;
};

}  // namespace dodona::reach::detail

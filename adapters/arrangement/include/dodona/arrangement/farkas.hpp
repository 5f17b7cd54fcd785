#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include <dodona/arrangement/arrangement.hpp>
#include <dodona/lp/farkas.hpp>

namespace dodona::arrangement {

struct FarkasOptions {
  bool filters = true;  ///< Settle what LPs can before any MILP.
  lp::Backend backend = lp::Backend::automatic;
  lp::MilpOptions milp{};
};

/// The paper's equivalence policy: two nodes are isomorphic if the Farkas MILP finds no assignment
/// of the remaining variables that one admits and the other does not. Any doubt means "no".
/// Cbc's "none" is not a proof, so wrap this in dd::Audited where a wrong merge would matter.
class Farkas {
public:
  /// `arrangement` must outlive it.
  explicit Farkas(const Arrangement& arrangement, FarkasOptions options = {});

  bool isomorphic(const lp::Region& a, const lp::Region& b, dd::Remaining remaining);
  /// Of the sides that a node forces, so that only nodes which agree on those are compared. Without
  /// filters it is the same for all.
  std::size_t hash(const lp::Region& region, dd::Remaining remaining);

  [[nodiscard]] Effort work() const;
  [[nodiscard]] Farkas fork() const { return Farkas(*arrangement_, options_); }

private:
  using Literals = std::vector<lp::Condition>;

  /// What single LPs show of a node's future.
  struct Profile {
    Literals forced;             ///< The sides that it must take.
    Literals open;               ///< The predicates that can go either way.
    std::set<Literals> samples;  ///< Some of its suffixes.
  };

  const Profile& profile(const lp::Region& region, dd::Remaining remaining);
  bool admits(lp::Region region, const Literals& more);
  std::optional<bool> filter(const lp::Region& a, const lp::Region& b, dd::Remaining remaining);
  std::optional<std::vector<Literals>> convex_pieces(const lp::Region& region,
                                                     const Literals& forced);
  bool covered(const std::vector<Literals>& pieces, const std::vector<Literals>& by,
               const Literals& open);

  const Arrangement* arrangement_;
  FarkasOptions options_;
  lp::Oracle oracle_;
  Effort effort_;
  std::vector<dd::Variable> profiled_for_;
  std::map<Literals, Profile> profiles_;
};

}  // namespace dodona::arrangement

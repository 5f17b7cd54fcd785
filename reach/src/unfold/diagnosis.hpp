#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "../model/bands.hpp"
#include "moves.hpp"

namespace dodona::reach::detail {

/// Finds executions that the sampling time loses or misleads. Each kind is reported once.
class Diagnosis {
public:
  Diagnosis(const Model& model, lp::Conditions& table, Mover& mover)
      : model_(model), table_(table), mover_(mover) {}

  /// `taken` are the moves after `stride` that some execution makes.
  void look(const Stride& stride, std::span<const Arc> taken, const Open& open);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

private:
  enum class Kind { late, lost, two_faces, stepped_over };

  void look_at_timers(const Stride& stride, lp::Condition jumps, const Open& open);
  void look_at_blocking(const Stride& stride, lp::Condition blocks, const Open& open);
  void look_at_crossing(const Stride& stride, lp::Condition jumps, const Open& open);
  void look_at_guards(const Stride& stride, const Open& open);
  [[nodiscard]] std::string print(const Expression& face) const;
  void warn(Kind kind, const Stride& stride, const std::string& what);

  const Model& model_;
  lp::Conditions& table_;
  Mover& mover_;
  std::map<std::size_t, std::vector<Band>> bands_;  ///< By transition.
  std::set<Kind> found_;
  std::vector<std::string> warnings_;
};

}  // namespace dodona::reach::detail

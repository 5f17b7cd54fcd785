#pragma once

#include <vector>

#include <dodona/dd/fold.hpp>

namespace dodona::dd {

/// A rule that lets edges skip levels.
enum class Rule {
  elimination,      ///< Drops nodes whose edges agree: a skipped variable is free. The usual ROBDD.
  zero_suppression  ///< Drops nodes whose 1-edge is false: a skipped variable is 0. A ZDD.
};

/// A reduced diagram under one further rule.
class CompactDiagram {
public:
  /// 0 is the false terminal, 1 the true terminal, and i + 2 is branches()[i].
  using Ref = Index<struct RefTag>;

  struct Branch {
    Variable variable;
    Ref low;
    Ref high;
  };

  CompactDiagram(const Diagram& diagram, Rule rule) : order_(diagram.order()), rule_(rule) {
    root_ = fold(diagram.reduced(), Ref{0}, Ref{1}, [&](Variable variable, Ref low, Ref high) {
      if (high == (rule == Rule::elimination ? low : Ref{0})) return low;
      branches_.push_back({variable, low, high});
      return Ref{branches_.size() + 1};
    });
  }

  [[nodiscard]] Ref root() const { return root_; }
  /// Children come before their parents.
  [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }
  /// Both terminals are included.
  [[nodiscard]] std::size_t node_count() const { return branches_.size() + 2; }

  [[nodiscard]] bool contains(const Word& word) const {
    if (word.size() != order_.size()) return false;
    Ref at = root_;
    for (const Variable variable : order_.variables()) {
      if (at > 1 && branches_[at - 2].variable == variable) {
        at = word[variable] ? branches_[at - 2].high : branches_[at - 2].low;
      } else if (rule_ == Rule::zero_suppression && word[variable]) {
        return false;
      }
    }
    return at == 1;
  }

private:
  Order order_;
  Rule rule_;
  std::vector<Branch> branches_;
  Ref root_;
};

}  // namespace dodona::dd

#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

#include "node.hpp"

namespace dodona::reach::detail {

/// An interval for each parameter that has a range, and what a model over them is read with.
struct Cell {
  std::span<const lp::Interval> sides;
  Noise& noise;
  std::size_t parts;  ///< As for Source::over.
  double end;         ///< The last moment that counts in dense time, in steps.
};

/// The `parameters` of a model file.
class Parameters {
public:
  /// `set` names those that the user has set. `map` may be null. With no `cell`, a range counts as
  /// its middle.
  Parameters(const Node* map, const std::vector<std::string>& set, const Cell* cell,
             Vocabulary rules);

  [[nodiscard]] const std::vector<Parameter>& values() const { return values_; }
  /// They note which of them are read.
  [[nodiscard]] Vocabulary constants() const;
  /// For each that was set, and that neither `constants` nor `formula` has read.
  [[nodiscard]] std::vector<std::string> warnings(const std::string& formula) const;

private:
  void add(const std::string& name, const Node& value);

  const Cell* cell_;
  Vocabulary rules_;  ///< How numbers are read. It has no names.
  std::size_t ranges_ = 0;
  std::vector<Parameter> values_;
  std::map<std::string, Expression> meanings_;
  std::shared_ptr<std::set<std::string>> unread_ = std::make_shared<std::set<std::string>>();
};

}  // namespace dodona::reach::detail

#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

#include "document.hpp"

namespace dodona::reach::detail {

/// The `parameters` of a model file.
class Parameters {
public:
  /// `set` replaces some of them. `map` may be null.
  Parameters(const Value* map, const std::map<std::string, std::string>& set);

  [[nodiscard]] const std::vector<Parameter>& values() const { return values_; }
  /// They note which of them are read.
  [[nodiscard]] Vocabulary constants() const;
  /// For each that was set, and that neither `constants` nor `formula` has read.
  [[nodiscard]] std::vector<std::string> warnings(const std::string& formula) const;

private:
  std::vector<Parameter> values_;
  std::shared_ptr<std::set<std::string>> unread_ = std::make_shared<std::set<std::string>>();
};

}  // namespace dodona::reach::detail

#pragma once

#include <dodona/star/design.hpp>

namespace dodona::star::detail {

struct Deepest {
  Margin margin;
  reach::Step step;
  std::optional<reach::Execution> execution{};
};

/// As margin(), with where that is.
std::optional<Deepest> deepest_of(const reach::Model& model, bool with_execution,
                                  const std::stop_token& stop);

}  // namespace dodona::star::detail

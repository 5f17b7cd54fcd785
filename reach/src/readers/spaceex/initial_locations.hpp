#pragma once

#include <string>
#include <vector>

#include "automaton.hpp"

namespace dodona::reach::detail::spaceex {

/// `initially`, with its tests of locations worked out.
struct InitialLocations {
  struct Choice {
    std::vector<std::size_t> locations;  ///< One for each instance.
    Predicate constraint;
  };

  std::vector<Choice> choices;
  std::vector<Predicate> common;  ///< The conjuncts of `initially`.
};

/// An instance that `initially` does not place begins anywhere but in a location that ends it.
InitialLocations read_initially(const Network& network, const Snippet& initially,
                                std::vector<std::string>& warnings);

}  // namespace dodona::reach::detail::spaceex

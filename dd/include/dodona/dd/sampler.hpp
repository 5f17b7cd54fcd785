#pragma once

#include <utility>

#include <dodona/dd/basic_sampler.hpp>
#include <dodona/dd/count.hpp>

namespace dodona::dd {

/// For any number of words.
class Sampler : public BasicSampler<Count> {
public:
  explicit Sampler(Diagram diagram) : BasicSampler(std::move(diagram)) {}
};

}  // namespace dodona::dd

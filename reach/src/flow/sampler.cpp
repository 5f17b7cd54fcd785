#include "sampler.hpp"

#include <utility>

#include <dodona/reach/step_map.hpp>

namespace dodona::reach::detail {

Sampler::Sampler(const Dynamics& dynamics, std::optional<double> dt, Flow::Direction direction,
                 std::size_t uses, std::stop_token stop)
    : dynamics_(dynamics), dt_(dt), direction_(direction), uses_(uses), stop_(std::move(stop)) {}

Sampler::Method Sampler::quickest() {
  if (!dt_ || dynamics_.a.rows() + dynamics_.b.cols() < StepMap::large) return Method::exact;
  if (!krylov_) krylov_ = std::make_unique<KrylovFlow>(dynamics_, *dt_, direction_, stop_);
  return krylov_->contracts() ? Method::krylov : Method::krylov_following_drift;
}

bool Sampler::step(Method method, std::span<const Tracked> from, std::span<Tracked> to) {
  if (method != Method::exact && quickest() != Method::exact)
    return krylov_->step(from, to, method == Method::krylov_following_drift);
  flow().step(from, to);
  return true;
}

Flow& Sampler::flow() {
  if (!flow_) flow_ = std::make_unique<Flow>(dynamics_, dt_, direction_, uses_, stop_);
  return *flow_;
}

}  // namespace dodona::reach::detail

#include <array>

#include <fmt/format.h>

#include <dodona/star/characterize.hpp>

namespace dodona::star {

std::string_view to_string(Verdict verdict) {
  return std::array{"holds", "violated", "unknown"}.at(static_cast<std::size_t>(verdict));
}

std::string_view to_string(Limit limit) {
  return std::array{"none", "stopped", "nodes", "reach_graph", "memory"}.at(
      static_cast<std::size_t>(limit));
}

Limit detail::limit_of(dd::Outcome outcome, const dd::BuildOptions& options) {
  if (outcome == dd::Outcome::complete) return Limit::none;
  if (outcome == dd::Outcome::node_limit) return Limit::nodes;
  return options.account != nullptr && options.account->out_of_memory() ? Limit::memory
                                                                        : Limit::stopped;
}

std::string Characterization::label(const Window& window) const {
  return fmt::format(
      "{}@{}{}", model->propositions[window.proposition].name, std::size_t{window.first},
      window.last > window.first ? fmt::format("-{}", std::size_t{window.last}) : "");
}

Verdict verdict_of(const reach::Claim& claim) {
  return std::array{Verdict::holds, Verdict::violated, Verdict::unknown}.at(
      static_cast<std::size_t>(claim.status));
}

}  // namespace dodona::star

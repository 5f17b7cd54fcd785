#include <stdexcept>

#include <dodona/dd/words.hpp>
#include <dodona/star/certificates.hpp>
#include <dodona/star/witnesses.hpp>

#include "coverage.hpp"

namespace dodona::star {
namespace {

/// Answers by LP, and writes down what a verifier needs to give the same answers without.
class RecordingJudge final : public reach::SolverJudge {
public:
  explicit RecordingJudge(Certificates& certificates) : bounds_(certificates.bounds) {
    oracle().record(certificates.lemmas);
  }

  std::vector<double> multipliers(const lp::Conditions& set, std::span<const lp::Condition> cuts,
                                  const lp::Form& form) override {
    return bounds_.emplace_back(SolverJudge::multipliers(set, cuts, form));
  }

private:
  std::vector<std::vector<double>>& bounds_;
};

}  // namespace

std::optional<Certificates> certify(const Characterization& result, const std::stop_token& stop) {
  Certificates certificates;
  if (result.complete()) {
    // These are the very steps that verify takes, so it will find a lemma wherever it needs one.
    RecordingJudge judge(certificates);
    const reach::ReachGraph graph = reach::unfold(*result.model, judge, {.stop = stop});
    const bool covered =
        graph.variables == result.variables && detail::covers(result.words, graph, judge, stop);
    if (stop.stop_requested()) return std::nullopt;
    if (!covered)
      throw std::runtime_error(
          "the result cannot be certified: the model has a word that it lacks");
  }
  Witnesses witness(result);
  for (const dd::Word& word : dd::words(result.words)) {
    if (stop.stop_requested()) return std::nullopt;
    certificates.witnesses.push_back({word, witness(word)});
  }
  return certificates;
}

}  // namespace dodona::star

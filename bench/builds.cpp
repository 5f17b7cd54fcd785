// Whole builds on one thread: the plain baseline, and the product under each policy.

#include <algorithm>
#include <functional>
#include <vector>

#include <benchmark/benchmark.h>

#include <dodona/dd/count.hpp>
#include <dodona/star/characterize.hpp>

#include "baseline.hpp"
#include "suite.hpp"

namespace dodona::bench {
namespace {

/// Returns the number of words, so that each row shows that the methods agree.
using Method = std::function<double(const reach::Model&)>;

Method product(const arrangement::Options& options) {
  return [options](const reach::Model& model) {
    return static_cast<double>(dd::count(star::characterize(model, {options}).words));
  };
}

void add_build(const std::string& name, const std::vector<std::string>& models,
               const Method& method) {
  const auto run = [models, method](benchmark::State& state) {
    std::vector<reach::Model> loaded(models.size());
    std::ranges::transform(models, loaded.begin(), model_named);
    double words = 0;
    while (state.KeepRunning()) {
      words = 0;
      for (const reach::Model& model : loaded) words += method(model);
    }
    state.counters["words"] = words;
  };
  benchmark::RegisterBenchmark(("build/" + name).c_str(), run)
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
}

}  // namespace

void register_builds() {
  using arrangement::Equivalence;
  std::vector<std::string> paper;
  for (const auto& file : std::filesystem::directory_iterator(DODONA_MODELS "/paper")) {
    paper.push_back("paper/" + file.path().stem().string());
  }
  const Method plain = [](const reach::Model& model) {
    return static_cast<double>(plain_count(model));
  };
  for (const std::string model : {"paper/01-particle", "stress/particle-40", "stress/rs7-fine2"}) {
    add_build(model + "/baseline", {model}, plain);
    add_build(model + "/clp", {model}, product({.backend = lp::Backend::clp}));
    add_build(model + "/auto", {model}, product({}));
  }
  add_build("paper/all/baseline", paper, plain);
  add_build("paper/all/structural", paper, product({}));
  add_build("paper/all/none", paper, product({.equivalence = Equivalence::none}));
  add_build("paper/all/lockstep", paper, product({.equivalence = Equivalence::lockstep}));
  add_build("paper/all/farkas", paper, product({.equivalence = Equivalence::farkas}));
  add_build("paper/all/farkas-bare", paper,
            product({.equivalence = Equivalence::farkas, .filters = false, .audit = false}));
}

}  // namespace dodona::bench

#include <fmt/format.h>

#include <dodona/reach/detail/claim_proof.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

using Status = reach::Claim::Status;
using Precise = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

/// exp(matrix) - 1, by a short series and many squarings.
Precise growth_of(const Precise& matrix) {
  constexpr int squarings = 40;
  const Precise small = matrix / std::ldexp(1.0L, squarings);
  Precise change = small + small * small / 2 + small * small * small / 6;
  for (int i = 0; i < squarings; ++i) change = 2 * change + change * change;
  return change;
}

/// The most that x1 reaches under inputs that are held for `time / steps`, and always push it up.
double simulated_peak(const reach::Model& model, double time, int steps) {
  const reach::Dynamics& dynamics = model.modes[0].dynamics;
  const Eigen::Index n = dynamics.a.rows();
  const Eigen::Index m = dynamics.b.cols();
  Eigen::MatrixXd stacked = Eigen::MatrixXd::Zero(n + m + 1, n + m + 1);
  stacked.topRows(n) << dynamics.a.toDense(), dynamics.b.toDense(), dynamics.c;
  const Eigen::MatrixXd change =
      growth_of(stacked.cast<long double>() * time / steps).cast<double>();
  const auto most = [](const lp::Polytope& set, const double* normal) {
    double sum = 0;
    for (const auto [low, high] : set.box) sum += *normal * (*normal > 0 ? high : low), ++normal;
    return sum;
  };
  Eigen::RowVectorXd row = Eigen::RowVectorXd::Unit(n + m + 1, 0);
  double pushed = 0;
  double peak = most(model.initial, row.data());
  for (int step = 0; step < steps; ++step) {
    row += row * change;
    pushed += most(model.input_set, row.tail(m + 1).data()) + row(n + m);
    row.tail(m + 1).setZero();
    peak = std::max(peak, most(model.initial, row.data()) + pushed);
  }
  return peak;
}

/// Damped swings and decays, as fast as `fastest`, seen through a skewed basis.
reach::Model random_plant(Dice& dice, double fastest, double skew) {
  const std::size_t n = 2 + dice.below(4);
  const auto size = static_cast<Eigen::Index>(n);
  Eigen::MatrixXd modes = Eigen::MatrixXd::Zero(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    const double rate = i == 0 ? 1 : std::pow(fastest, dice.between(0, 1));
    modes(i, i) = -rate * dice.between(0.1, 1);
    if (i + 1 == size || dice.chance(0.4)) continue;
    modes(i + 1, i + 1) = modes(i, i);
    modes(i + 1, i) = -(modes(i, i + 1) = rate * dice.between(1, 6));
    ++i;
  }
  // A product of shears, whose inverse is plain.
  for (int shear = 0; shear < 6; ++shear) {
    const auto i = static_cast<Eigen::Index>(dice.below(n));
    const Eigen::Index j = (i + 1 + static_cast<Eigen::Index>(dice.below(n - 1))) % size;
    const double by = dice.between(-skew, skew);
    modes.row(i) += by * modes.row(j);
    modes.col(j) -= by * modes.col(i);
  }
  const std::size_t m = dice.below(3);
  reach::Model model =
      reach::linear_system(modes, random_matrix(dice, n, m), random_matrix(dice, n, 1, 0.3));
  for (std::size_t i = 0; i < n + m; ++i)
    (i < n ? model.initial : model.input_set)
        .box.push_back({dice.between(-1, 0), dice.between(0.1, 0.5)});
  model.dt = 1;
  model.steps = 4;
  return model;
}

/// Holds a claim against the depth that some executions reach, which is near the greatest.
reach::Claim check_claim(const reach::Model& model, reach::Scope scope, double depth, double near) {
  reach::Claim claim = reach::examine(model, scope);
  CAPTURE(depth, claim.depth.low, claim.depth.high, claim.cause);
  CHECK(claim.depth.high >= depth - 1e-7 * near);
  CHECK(claim.depth.low <= depth + near);
  if (depth < -near) CHECK(claim.status == Status::holds);
  if (depth > near / 4) CHECK(claim.status == Status::violated);
  if (claim.status == Status::holds)
    CHECK(reach::fault_in(claim, model).value_or("none") == "none");
  if (claim.status == Status::violated)
    CHECK(star::margin(reach::showing(model, claim).value()).value().value < 0);
  return claim;
}

/// The claim with a proof whose strides are all of one length.
reach::Claim with_even_strides(reach::Claim claim, int level) {
  reach::detail::ClaimProof proof = *claim.proof;
  for (reach::detail::ClaimProof::Node& node : proof.nodes)
    node.cell.strides = {{level, static_cast<std::size_t>(std::ldexp(node.cell.end, level)) + 1}};
  claim.proof = std::make_shared<const reach::detail::ClaimProof>(proof);
  return claim;
}

/// `at_depth` places the threshold so that some executions reach that depth. Of `depths`, the first
/// is safe and the second is not. No proof may pass for a depth that is barely above 0.
void check_claims(const std::function<reach::Model(double)>& at_depth, reach::Scope scope,
                  lp::Interval depths, double near) {
  const reach::Claim safe = check_claim(at_depth(depths.low), scope, depths.low, near);
  check_claim(at_depth(depths.high), scope, depths.high, near);
  REQUIRE(safe.proof);
  const reach::Model unsafe = at_depth(1e-5 * near);
  for (const reach::Claim& forged : {safe, with_even_strides(safe, 0), with_even_strides(safe, 3)})
    CHECK(reach::fault_in(forged, unsafe));
}

void check_peak(reach::Model model, reach::Scope scope, double peak) {
  const auto at_depth = [&](double depth) {
    model.set_unsafe(fmt::format("x1 >= {}", peak - depth));
    return model;
  };
  check_claims(at_depth, scope, {-0.03 * peak, 0.03 * peak}, 0.02 * peak);
}

double sampled_depth(const reach::Model& model) {
  return -star::margin(model).value().value;
}

reach::Model shifted(reach::Model model, double by) {
  reach::Predicate& unsafe = model.propositions[0].predicate;
  unsafe = unsafe.map([&](reach::Predicate leaf) {
    leaf.expression.constant += by;
    return leaf;
  });
  return model;
}

reach::Model finer(reach::Model model, std::size_t parts) {
  model.dt = model.dt.value() / static_cast<double>(parts);
  model.steps *= parts;
  for (reach::Phase& phase : model.input_schedule) phase.from = reach::Step{phase.from * parts};
  model.set_unsafe(model.propositions[0].predicate);
  return model;
}

star::Characterization claimed(const std::string& yaml, reach::Scope scope) {
  star::Options options;
  options.scope = scope;
  return star::characterize(reach::parse_model(yaml), options);
}

}  // namespace

TEST_CASE("In dense time no bound is below a fine simulation, of stiff and skewed systems too") {
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_plant(dice, seed % 2 == 0 ? 2 : 1e5, seed % 3 == 0 ? 2.5 : 0.5);
    double peak = simulated_peak(model, 4, 1500);
    for (double time = 0.2; time > 1e-6 && seed % 2 == 1; time /= 10)
      peak = std::max(peak, simulated_peak(model, time, 600));
    check_peak(model, {.dense = true}, peak);
  }
}

TEST_CASE("So it is for unions, conjunctions, polytopes, zonotopes, schedules and held inputs") {
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_system(dice);
    model.dt = 0.5;
    model.steps = std::min<std::size_t>(model.steps, 3);
    if (seed % 2 == 0) vary_sets(dice, model);
    reach::Predicate unsafe{seed % 4 == 0 ? reach::Predicate::Kind::any
                                          : reach::Predicate::Kind::all};
    while (unsafe.parts.size() <= seed % 3) unsafe.parts.push_back(random_constraint(dice, model));
    if (!model.inputs.empty() && dice.chance(0.3))
      unsafe.parts[0].expression.terms[{reach::Symbol::Kind::input, 0}] = 0.4;
    model.set_unsafe(unsafe);
    const double depth = sampled_depth(finer(model, 32));
    check_claims([&](double beyond) { return shifted(model, depth - beyond); }, {.dense = true},
                 {-0.04, 0.04}, 0.03);
  }
}

TEST_CASE("For ever, no bound is below that of a long horizon") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    reach::Model model = random_plant(dice, seed % 4 == 1 ? 1e3 : 2, 1);
    const bool dense = seed % 2 == 1;
    const double peak =
        dense ? std::max({simulated_peak(model, 100, 10'000), simulated_peak(model, 1, 1000),
                          simulated_peak(model, 0.02, 1000)})
              : simulated_peak(model, 300, 300);
    check_peak(model, {dense, true}, peak);
  }
}

TEST_CASE("Over ranges, no bound is below the worst of a grid") {
  const std::array entries{"-a",
                           "-a/b",
                           "-sqrt(a) - b",
                           "-2 - sin(3*a*b)",
                           "-exp(a - b)",
                           "-(a - 1.1)^2 - 1",
                           "-abs(a - b) - 1"};
  const std::array<std::string, 4> rests{
      "B: [0, 1]\ninitial: [[-1, -0.8], 0]\ninput_set: [-0.1, 0.1]\nunsafe: x1 >= level",
      "B: [0, a]\ninitial: [[-b, 0], 0]\ninput_set: [0, 0.1*b]\ninput_mode: constant\nunsafe: a*x1 "
      "+ b >= level",
      "c: [0, b/4]\nC: [[b, 1/a]]\ninitial: {center: [-a, 0], generators: [[0.1, b/9]]}\nspec: "
      "G[2,steps] y1 <= level",
      "initial: [x1 + x2 <= b, x1 >= 0, x2 >= 0]\nunsafe: x1 >= level & x2/a - 0.5 >= level"};
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto entry = [&] { return entries.at(dice.below(entries.size())); };
    const std::string dynamics =
        seed % 3 == 2 ? fmt::format("time: discrete\nA: [[1, 0.2], [0.2*({}), 1 + 0.3*({})]]",
                                    entry(), entry())
                      : fmt::format("time: continuous\ndt: 0.25\nA: [[0, 1], [3*({}), 0.6*({})]]",
                                    entry(), entry());
    const std::string yaml = dynamics +
                             "\nsteps: 12\nparameters: {a: [0.9, 1.2], b: [0.8, 1.1], level: 0}\n" +
                             rests.at(seed % 4);
    const reach::Scope scope{seed % 3 == 1, seed >= 12};
    double depth = -HUGE_VAL;
    for (int point = 0; point < 49; ++point) {
      reach::ReadOptions options{.steps = scope.forever ? 80 : 12};
      options.set = {{"a", fmt::format("0.9 + 0.05*{}", point / 7)},
                     {"b", fmt::format("0.8 + 0.05*{}", point % 7)}};
      if (scope.dense)
        options = {
            0.025,      *options.steps * 10,
            {},         seed % 4 == 2 ? std::optional("G[20,steps] y1 <= level") : std::nullopt,
            {},         {},
            true,       {},
            options.set};
      depth = std::max(depth, sampled_depth(reach::parse_model(yaml, "m", options)));
    }
    const auto at_depth = [&](double beyond) {
      const reach::ReadOptions options{.set = {{"level", fmt::format("{}", depth - beyond)}}};
      return reach::parse_model(yaml, "m", options);
    };
    check_claims(at_depth, scope, {-0.04, 0.01}, 0.03);
  }
}

TEST_CASE("The checker sees a bump between two knots at which the quantity is flat") {
  // x1 = (t^3 - t^4) / 6, whose peak is 9/512 at t = 3/4.
  const reach::Model chain = reach::parse_model(
      "{time: continuous, dt: 1, steps: 1, A: [0 1 0 0 0; 0 0 1 0 0; 0 0 0 1 0; 0 0 0 0 1; 0 0 0 0 "
      "0],"
      " initial: {x4: 1, x5: -4, others: 0}, unsafe: x1 >= 1}");
  check_peak(chain, {.dense = true}, 9.0 / 512);
}

TEST_CASE("A proof fails for a lower threshold, and with a part left out") {
  const auto model_with = [](double corner) {
    return reach::parse_model(
        fmt::format("{{time: continuous, dt: 0.5, steps: 12, parameters: {{w: [0.9, 1.1]}}, A: "
                    "[[-0.001, -w], [w, -0.001]],"
                    " initial: [[0.95, 1], 0], unsafe: x1 >= {0} & x2 >= {0}}}",
                    corner));
  };
  const reach::Claim claim = reach::examine(model_with(0.75), {.dense = true});
  REQUIRE(claim.status == Status::holds);
  CHECK(!reach::fault_in(claim, model_with(0.75)));
  CHECK_SAYS(reach::fault_in(claim, model_with(0.7)).value_or(""), "reaches the unsafe set");

  const auto fault_after = [&](const auto& change) {
    reach::detail::ClaimProof proof = *claim.proof;
    change(proof, proof.nodes.back().cell);
    reach::Claim forged = claim;
    forged.proof = std::make_shared<const reach::detail::ClaimProof>(proof);
    return reach::fault_in(forged, model_with(0.75)).value_or("");
  };
  CHECK_SAYS(fault_after([](auto&, auto& cell) { cell.strides.pop_back(); }), "end too early");
  CHECK_SAYS(fault_after([](auto&, auto& cell) { cell.end = 1; }), "leaves some time");
  CHECK_SAYS(fault_after([](auto&, auto& cell) { cell.separations[0].pop_back(); }),
             "leave some time out");
  CHECK_SAYS(fault_after([](auto&, auto& cell) {
               cell.separations[0][0].weights = {-1, 0};
             }),
             "do not fit");
  CHECK_SAYS(fault_after([](auto& proof, auto&) { proof.nodes[0].lower = proof.nodes.size(); }),
             "no tree");
}

TEST_CASE("Dense time has the times between the samples that a formula or a schedule names") {
  const std::string ramp = "{time: continuous, dt: 1, steps: 3, A: 0, B: 1, initial: [0, 0], ";
  const auto verdict = [&](const std::string& rest) {
    return claimed(ramp + rest + "}", {.dense = true}).verdict();
  };
  CHECK(verdict("input_set: [1, 1], spec: 'G[0,1.6s] x1 <= 1.65'") == star::Verdict::holds);
  CHECK(verdict("input_set: [1, 1], spec: 'G[0,1.6s] x1 <= 1.55'") == star::Verdict::violated);
  const std::string early = "input_schedule: [{from: 0, set: [0, 0]}, {from: 1.5s, set: [0, 1]}], ";
  CHECK(verdict(early + "unsafe: x1 >= 1.55") == star::Verdict::holds);
  CHECK(verdict(early + "unsafe: x1 >= 1.45") == star::Verdict::violated);
  // Every sample sees an input of 0, and x1 = (1 - cos(pi t)) / pi reaches 0.6366.
  const std::string wave = "input_set: [sin(pi*time), sin(pi*time)], ";
  CHECK(verdict(wave + "unsafe: x1 >= 0.67") == star::Verdict::holds);
  CHECK(verdict(wave + "unsafe: x1 >= 0.6") == star::Verdict::violated);
}

TEST_CASE(
    "For ever, clocks and constant states do no harm, and a swing that never dies is unknown") {
  const auto asked = [](const std::string& question) {
    return claimed(
        "{time: discrete, steps: 5, states: [x, goal, t, s, c], c: [0, 0, 1, 0, 0],"
        " A: [0.9 0.1 0 0 0; 0 1 0 0 0; 0 0 1 0 0; 0 0 0 0.6 0.8; 0 0 0 -0.8 0.6],"
        " initial: {goal: [1, 2], c: 1, others: 0}, " +
            question + "}",
        {.forever = true});
  };
  CHECK(asked("unsafe: x >= 2.001").verdict() == star::Verdict::holds);
  CHECK(asked("spec: G (t >= 100 -> x >= 0.99)").verdict() == star::Verdict::holds);
  CHECK(asked("unsafe: x >= 1.9").model->steps == 29);  // 0.9^29 is the first below 0.05.
  CHECK(asked("unsafe: t >= 1000").model->steps == 1000);
  const reach::Model swing = *asked("unsafe: s >= 0.5").model;
  const reach::Claim claim =
      reach::examine(shifted(swing, 1), {.forever = true}, {.operations = 100'000'000});
  CHECK(claim.status == Status::unknown);
  CHECK_SAYS(claim.cause, "not stable");
}

TEST_CASE(
    "A peak on its threshold is unknown, with both bounds, and what cannot be claimed is refused") {
  const std::string circle =
      "{time: continuous, dt: 1, steps: 3, A: [0 1; -1 0], initial: [0, [0, 1]], ";
  const star::Characterization touch = claimed(circle + "unsafe: x1 >= 1}", {.dense = true});
  REQUIRE(touch.verdict() == star::Verdict::unknown);
  const lp::Interval depth = touch.claim.value().depth;
  CHECK((-1e-6 < depth.low && depth.low <= 0 && 0 <= depth.high && depth.high < 1e-6));

  CHECK_SAYS(error_of([&] { claimed(circle + "spec: F x1 >= 1}", {.dense = true}); }),
             "is no invariant");
  CHECK_SAYS(error_of([&] { claimed(circle + "spec: 'G[0,1] x1 <= 2'}", {.forever = true}); }),
             "lasts to the last step");
  CHECK_SAYS(error_of([] {
               claimed(
                   "{time: continuous, parameters: {h: [1, 2]}, dt: h, steps: 1, A: 0, initial: "
                   "[0, 1], unsafe: x1 >= 2}",
                   {});
             }),
             "may not depend on a parameter that has a range");
  const star::Characterization pole = claimed(
      "{time: discrete, parameters: {m: [-1, 2]}, steps: 1, A: 1/m, initial: [0, 1], unsafe: x1 >= "
      "1e300}",
      {});
  CHECK(pole.verdict() == star::Verdict::unknown);
}

TEST_CASE("Under free switching, the hull never hides what some sequence of modes reaches") {
  std::size_t proved = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Eigen::MatrixXd turn = (Eigen::Matrix2d() << 0.7, -0.6, 0.6, 0.7).finished();
    const std::array<Eigen::MatrixXd, 2> maps{turn + random_matrix(dice, 2, 2, 0.04),
                                              turn + random_matrix(dice, 2, 2, 0.04)};
    reach::Model model = reach::linear_system(maps[0], Eigen::Vector2d(0, 1));
    model.modes.push_back(
        {"other", {maps[1].sparseView(), model.modes[0].dynamics.b, Eigen::Vector2d::Zero()}});
    model.transitions = {{reach::ModeId{0}, reach::ModeId{1}},
                         {reach::ModeId{1}, reach::ModeId{0}}};
    model.initial.box.resize(2);
    model.input_set.box = {{-1, 1}};
    model.steps = 9;
    double peak = 0;
    for (unsigned modes = 0; modes < 1U << 8U; ++modes) {
      Eigen::RowVectorXd row = Eigen::RowVector2d(1, 0);
      double reach = 0;
      for (unsigned age = 0; age < 8; ++age)
        reach += std::abs((row *= maps.at(modes >> age & 1U))(1));
      peak = std::max(peak, reach);
    }
    model.set_unsafe(fmt::format("x1 >= {}", 0.999 * peak));
    CHECK(star::characterize(model).verdict() == star::Verdict::violated);
    model.set_unsafe(fmt::format("x1 >= {}", 1.2 * peak));
    const star::Characterization safe = star::characterize(model);
    CHECK(safe.verdict() == star::Verdict::holds);
    if (!safe.graph->unlisted) continue;
    ++proved;
    CHECK(safe.graph->unlisted->distances[0] <= 0.2 * peak);
    reach::SolverJudge judge;
    const reach::ReachGraph again = reach::unfold(
        model, judge, {.derivation = reach::Derivation::second_opinion, .shortcuts = true});
    CHECK(std::abs(again.unlisted.value().distances[0] - safe.graph->unlisted->distances[0]) <
          1e-6 * peak);
    CHECK(star::verify(safe, star::certify(safe).value()).sound());
  }
  CHECK(proved >= 15);
}

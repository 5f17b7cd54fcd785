#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

reach::Model model_with(const std::string& lines, const reach::ReadOptions& options = {}) {
  return reach::parse_model("time: discrete\nsteps: 2\nunsafe: x1 >= 1\n" + lines, "m.yaml",
                            options);
}

}  // namespace

TEST_CASE("A matrix may be written in any of its forms") {
  for (const std::string form :
       {"[[0, 1], [-1, 0.5]]", "\"[0 1; -1 1/2]\"", "[0 1; -1 .5]", "[0, 1; -1, 0.5]",
        "\n  - 0 1\n  - −1 5E-1",
        "{rows: 2, columns: 2, entries: [[1, 2, 1], [2, 1, -1], [2, 2, 0.5]]}"}) {
    CAPTURE(form);
    const reach::Dynamics read =
        model_with("initial: {others: 0}\ninput_set: [0, 1]\nB: [3, 4]\nA: " + form)
            .modes[0]
            .dynamics;
    CHECK(Eigen::MatrixXd(read.a) == Eigen::Matrix2d{{0, 1}, {-1, 0.5}});
    CHECK(Eigen::MatrixXd(read.b) == Eigen::Vector2d(3, 4));
  }
}

TEST_CASE("A set may be written in any of its forms") {
  for (const std::string form :
       {"[[0, 1], [0, 1], [3, 3]]", "{x1..x2: [0, 1], others: 3}",
        "[0 <= x1 <= 1, 1 >= x2, x2 >= 0, x3 == 3]", "0 <= x1 <= 1 & 0 <= 2*x2 <= 2 & x3 = 3"}) {
    CAPTURE(form);
    const lp::Polytope set = model_with("A: \"1 0 0; 0 1 0; 0 0 1\"\ninitial: " + form).initial;
    CHECK((set.cuts.empty() && set.box[1].low == 0 && set.box[1].high == 1 && set.box[2].low == 3 &&
           set.box[2].high == 3));
  }
}

TEST_CASE("Outputs come from C and D and from named expressions") {
  const reach::Model model = model_with(
      "A: [[1]]\nB: [[1]]\nC: [[2]]\nD: [[3]]\noutputs: {gap: 20 - y1}\ninitial: [0, "
      "1]\ninput_set: [0, 1]");
  CHECK(model.print(model.outputs.at(1).value) == "-2*x1 - 3*u1 + 20");
}

TEST_CASE("Options replace what the file says") {
  const reach::Model model =
      model_with("A: [[1]]\ninitial: [0, 1]", {.steps = 7, .unsafe = "x1 <= 2", .epsilon = 0.01});
  CHECK(model.specification.text == "G[0,7] !p");
  CHECK(model.print(model.propositions.at(0).predicate) == "x1 <= 2");
  CHECK(model.epsilon == 0.01);
}

TEST_CASE("A written model reads back to the same numbers") {
  for (const std::string name :
       {"particle.yaml", "braking.yaml", "settling.yaml", "ball.yaml", "spaceex/heater.xml"}) {
    CAPTURE(name);
    const reach::Model model = reach::read_model(project_file("examples/" + name));
    const reach::Model again = reach::restore_model(reach::write_model(model), "again");
    CHECK(Eigen::MatrixXd(again.modes.back().dynamics.a) ==
          Eigen::MatrixXd(model.modes.back().dynamics.a));
    CHECK(reach::write_model(again) == reach::write_model(model));
    CHECK(word_set(star::characterize(again).violating) ==
          word_set(star::characterize(model).violating));
  }
}

TEST_CASE("A model built in code is checked too") {
  reach::Model model = reach::linear_system(Eigen::Matrix2d::Identity());
  CHECK_SAYS(error_of([&] { model.validate(); }), "the initial set has 0 intervals, but needs 2");
  model = reach::linear_system(Eigen::MatrixXd{{std::nan("")}});
  CHECK_SAYS(error_of([&] { model.validate(); }), "A has an entry that is not finite");
  model = reach::linear_system(Eigen::Matrix2d::Identity());
  model.states = {"x", "x"};
  CHECK_SAYS(error_of([&] { model.validate(); }), "the name 'x' is used twice");
  model.states = {"x", "back`quote"};
  CHECK_SAYS(error_of([&] { model.validate(); }), "hold a backquote");
}

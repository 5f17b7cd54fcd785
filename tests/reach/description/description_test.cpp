#include <dodona/reach/model_file.hpp>
#include <dodona/star/characterize.hpp>

#include "support/testing.hpp"

namespace dodona::reach {
namespace {

/// x[t+1] = a x from x = 1, which reaches a^3 at step 3.
Description growth(const Entry& rate) {
  return Description(Entry::map({{"time", "discrete"},
                                 {"steps", 3},
                                 {"parameters", Entry::map({{"a", rate}})},
                                 {"A", "[a]"},
                                 {"initial", Entry::map({{"x1", 1}})},
                                 {"unsafe", "x1 >= 8.5"}}));
}

TEST_CASE("A model that is built in code can have a range") {
  CHECK(star::characterize(growth(lp::Interval{1, 2}).evaluate()).verdict() ==
        star::Verdict::holds);
  CHECK(star::characterize(growth(lp::Interval{1, 2.1}).evaluate()).verdict() ==
        star::Verdict::violated);
}

TEST_CASE("A model that is asked something else in code keeps its inputs between the samples") {
  // The input is 0 at every sample, and takes x to 2.
  Model model = parse_model(
      "{time: continuous, dt: 1, steps: 4, A: 0, B: 1, initial: {x1: 0}, unsafe: x1 >= 9,"
      " input_set: {u1: [0, sin(pi*time)^2]}}");
  model.set_unsafe("x1 >= 1");
  CHECK(examine(model, {.dense = true}).status == Claim::Status::violated);
  CHECK(star::characterize(model, {.scope = {.dense = true}}).verdict() == star::Verdict::violated);
}

TEST_CASE("A key of a description takes the place of its rival") {
  Description description = growth(2);
  CHECK(description.set("horizon", 7).evaluate().steps == 7);
  CHECK(description.set("steps", 5).evaluate().steps == 5);
  const Model asked = description.set("spec", "F[0,5] p").evaluate();
  CHECK(asked.print(asked.propositions.at(0).predicate) == "x1 >= 8.5");
  CHECK(description.set("unsafe", "x1 <= 0").evaluate().specification.text == "G[0,5] !p");
}

TEST_CASE("A description takes matrices as they are, and writes them out") {
  Description description = growth(2);
  description.set("A", Eigen::Matrix2d{{1, 2}, {3, 4}}).set("initial", Entry::map({{"others", 0}}));
  CHECK(description.evaluate().modes[0].dynamics.a.coeff(1, 0) == 3);
  CHECK(parse_model(write_description(description)).modes[0].dynamics.a.coeff(0, 1) == 2);
  CHECK_THROWS_AS(description.set_parameter("b", 1), InputError);
}

TEST_CASE("A model that is changed after it was evaluated loses its ranges' cover") {
  Model model = growth(lp::Interval{1, 2}).evaluate();
  model.modes[0].dynamics.a.coeffRef(0, 0) = 1.25;
  CHECK_THROWS_AS(star::characterize(model), InputError);
}

}  // namespace
}  // namespace dodona::reach

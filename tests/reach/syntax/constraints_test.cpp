#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

reach::Model with_names() {
  reach::Model model = reach::linear_system(Eigen::Matrix4d::Identity());
  model.states = {"x", "y", "e1", "rear wheel"};
  return model;
}

std::string reprinted(const std::string& source) {
  return with_names().print(with_names().parse_predicate(source));
}

std::string shape(const reach::Formula& formula) {
  std::string out =
      std::array{"and", "or", "not", "p", "until"}.at(static_cast<std::size_t>(formula.kind));
  if (formula.kind == reach::Formula::Kind::proposition)
    return out + std::to_string(formula.proposition);
  for (const reach::Formula& part : formula.parts) out += "(" + shape(part) + ")";
  return out;
}

reach::Formula formula_of(const std::string& source) {
  return reach::parse_specification(source, {"a", "b", "F"}, reach::Step{20}).formula;
}

}  // namespace

TEST_CASE("Constraints are read as people write them") {
  for (const char* form : {"2*x - y <= 0.04", "2x − y ≤ 4E-2", "0.04 >= x*2 - y",
                           "2(x - y/2) <= 0.2^2", "-(y - 2·x) =< sqrt(16)/100"}) {
    CAPTURE(form);
    CHECK(reprinted(form).starts_with("2*x - y <= 0.04"));
  }
  CHECK(reprinted("0 <= x <= 1 or not y > 2 && `rear wheel` = 3") ==
        "(x >= 0 & x <= 1) | (!(!(y <= 2)) & `rear wheel` == 3)");
  CHECK(reprinted("-2^2 + 1/2x <= 0") == "0.5*x <= 4");
}

TEST_CASE("A bad constraint is refused with its column and its cause") {
  const auto error = [](const std::string& source) { return error_of([&] { reprinted(source); }); };
  CHECK_SAYS(error("x*y <= 1"), "column 2: this is not linear");
  CHECK_SAYS(error("sqrt(x) <= 1"), "not linear");
  CHECK_SAYS(error("1/x <= 1"), "not linear");
  CHECK_SAYS(error("x ≤ yy"), "column 5: unknown name 'yy'; did you mean 'y'?");
  CHECK_SAYS(error("x <= 0,4"), "write decimals with a point");
  CHECK_SAYS(error("x <= 2e1"), "could be a number or a product");
  CHECK_SAYS(error("x <= 1e999"), "not a finite number");
  CHECK_SAYS(error("x + y"), "expected a comparison");
  CHECK_SAYS(error(std::string(100'000, '(')), "nested deeper than the limit of 200");
}

TEST_CASE("MTL operators bind as documented, in every spelling") {
  CHECK(shape(formula_of("a | b & !a")) == "or(p0)(and(p1)(not(p0)))");
  CHECK(shape(formula_of("a -> b -> a")) == "or(not(p0))(or(not(p1))(p0))");
  CHECK(shape(formula_of("!a U[0,1] b & a")) == "and(until(not(p0))(p1))(p0)");
  CHECK(shape(formula_of("F[0,1] F")) == "until(and)(p2)");
}

TEST_CASE("The usual spellings of a formula mean the same") {
  const std::string plain = shape(formula_of("G[0,2] (!a | F[1,3] b) & a U[0,1] b -> false"));
  CHECK(shape(formula_of(
            "always[0,2] (not a or eventually[1,3] b) and a until[0,1] b implies FALSE")) == plain);
  CHECK(shape(formula_of("□[0,2] (¬a || ◇[1:3] b) && a U[0,1] b → false")) == plain);
}

TEST_CASE("A formula reads the steps that its windows add up to") {
  const auto read = reach::steps_read(formula_of("G[2,3] (a U[1,4] b) & F[10,11] a"), 3);
  REQUIRE(read[0].size() == 2);
  CHECK((read[0][0].first == 2 && read[0][0].last == 6 && read[0][1].first == 10 &&
         read[0][1].last == 11));
  CHECK((read[1].at(0).first == 3 && read[1][0].last == 7));
  CHECK(read[2].empty());
}

TEST_CASE("A bad formula is refused with a pointer at its column") {
  const auto error = [](const std::string& source) {
    return error_of([&] { formula_of(source); });
  };
  CHECK(error("a & & b") ==
        "column 5: expected a proposition, a comparison or '(', but found '&'\n  a & & b\n      ^");
  CHECK_SAYS(error("alwys !a"), "unknown operator 'alwys'; did you mean 'always'?");
  CHECK_SAYS(error("G[0,1.5] a"), "a whole number of steps");
  CHECK_SAYS(error("G[0,steps-21] a"), "column 5: this is before step 0");
  CHECK_SAYS(error("G[0,2s] a"), "a discrete model has no seconds");
  CHECK_SAYS(error("G[3,2] a"), "ends before it begins");
  CHECK_SAYS(error("G[0,15] F[0,6] a"), "reads step 21, but the last step is 20");
  CHECK_SAYS(error("G[0,1] bb"), "did you mean 'b'?");
  CHECK_SAYS(error(std::string(100'000, '!')), "nested deeper");
}

TEST_CASE("abs may stand in a comparison") {
  const reach::Model model = reach::linear_system(Eigen::Matrix2d::Identity());
  const auto meaning = [&](const char* source) {
    return model.print(model.parse_predicate(source));
  };
  CHECK(meaning("abs(x1 - 1) <= 2") == "x1 <= 3 & x1 >= -1");
  CHECK(meaning("1 <= abs(x1) / 2") == "0.5*x1 >= 1 | 0.5*x1 <= -1");
  CHECK(meaning("abs(x1) - abs(x2) <= 0") ==
        "(x1 - x2 <= 0 | x1 + x2 <= 0) & (x1 + x2 >= 0 | x1 - x2 >= 0)");
  CHECK_SAYS(error_of([&] { (void)model.parse_expression("abs(x1)"); }), "only in a comparison");
}

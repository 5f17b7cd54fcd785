#include <dodona/lp/farkas.hpp>
#include <dodona/reach/star.hpp>
#include <dodona/text/decode.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using Outcome = lp::Distinction::Outcome;

namespace {

std::string bits_of(const std::vector<bool>& sides) {
  std::string bits;
  for (const bool side : sides) bits += side ? '1' : '0';
  return bits;
}

bool admits_sides(lp::Polytope set, const std::vector<lp::HalfSpace>& remaining,
                  const std::string& bits) {
  for (std::size_t i = 0; i < bits.size(); ++i) {
    set.cuts.push_back(bits[i] == '1' ? remaining[i]
                                      : lp::HalfSpace{-remaining[i].normal, -remaining[i].bound});
  }
  return largest_slack(set.box, set.cuts) > 0;
}

}  // namespace

TEST_CASE("On system 1, prefix 111 has suffixes that 110 lacks, and 110 has none that 111 lacks") {
  const auto sets =
      reach::reachable_sets(reach::read_model(project_file("examples/particle.yaml")));
  std::vector<lp::HalfSpace> unsafe;
  for (const std::size_t step : {3U, 4U, 5U, 12U, 13U}) {
    lp::HalfSpace& row =
        unsafe.emplace_back(reach::propagate(sets[step], {Eigen::Vector3d(0, -1, 0), -0.4}));
    row.normal.conservativeResizeLike(Eigen::VectorXd::Zero(sets[13].generators.cols()));
  }
  const lp::Polytope with{sets[13].predicate.box, {unsafe[0], unsafe[1], unsafe[2]}};
  const lp::Polytope without{with.box,
                             {unsafe[0], unsafe[1], {-unsafe[2].normal, -unsafe[2].bound - 1e-7}}};

  const lp::Distinction forward = lp::distinguish(with, without, {unsafe[3], unsafe[4]});
  CHECK(forward.outcome == Outcome::found);
  CHECK(WordSet{"01", "10", "11"}.contains(bits_of(forward.sides)));
  CHECK(lp::distinguish(without, with, {unsafe[3], unsafe[4]}).outcome == Outcome::none);
}

TEST_CASE("The MILP finds a distinguishing assignment exactly if brute force does") {
  std::map<Outcome, int> outcomes;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto half = [&] {
      return lp::HalfSpace{random_matrix(dice, 3, 1), dice.between(-0.5, 0.3)};
    };
    const lp::Polytope first{{{-1, 1}, {-1, 1}, {-1, 0.5}}, {half(), half()}};
    const lp::Polytope second{{{-1, 1}, {-0.7, 1}, {-1, 1}}, {half()}};
    std::vector<lp::HalfSpace> remaining(dice.below(5));
    std::ranges::generate(remaining, half);
    const WordSet expected = all_words(remaining.size(), [&](const std::string& bits) {
      return admits_sides(first, remaining, bits) && !admits_sides(second, remaining, bits);
    });
    const lp::Distinction found = lp::distinguish(first, second, remaining);
    CHECK(found.outcome == (expected.empty() ? Outcome::none : Outcome::found));
    CHECK((expected.empty() || expected.contains(bits_of(found.sides))));
    ++outcomes[found.outcome];
  }
  CHECK(outcomes[Outcome::found] > 10);
  CHECK(outcomes[Outcome::none] > 10);
}

TEST_CASE(
    "A MILP that runs out of time or cannot solve its root gives no verdict, and can be written to "
    "a file") {
  Dice dice(1);
  const lp::Polytope set{std::vector<lp::Interval>(6, {-1, 1})};
  std::vector<lp::HalfSpace> remaining(14);
  for (auto& half : remaining) half = {random_matrix(dice, 6, 1), dice.between(-0.3, 0.3)};
  CHECK(lp::distinguish(set, set, remaining, 1e-6, {.most_pivots = 1}).outcome == Outcome::unknown);
  const ScratchFolder folder;
  for (const std::string name : {"pair.lp", "pair.mps"}) {
    const lp::MilpOptions options{.seconds = 0, .export_path = [&] { return folder / name; }};
    CHECK(lp::distinguish(set, set, remaining, 1e-6, options).outcome == Outcome::unknown);
    CHECK_SAYS(text::read_file(folder / name), name == "pair.lp" ? "Integers" : "ENDATA");
  }
}

#include <cmath>

#include <dodona/arrangement/cells.hpp>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;
using arrangement::Equivalence;

TEST_CASE("n lines in general position make 1 + n + n(n-1)/2 cells") {
  for (const std::size_t n : {0U, 1U, 2U, 7U, 25U}) {
    // Tangents of a parabola: no two are parallel, no three meet, and all meet within the box.
    std::vector<lp::HalfSpace> tangents;
    for (std::size_t i = 0; i < n; ++i) {
      const double at = static_cast<double>(i) / 25;
      tangents.push_back({Eigen::Vector2d(2 * at, -1), at * at});
    }
    CHECK(dd::count(arrangement::cells({{{{-1, 2}, {-1, 2}}}, tangents})) ==
          1 + n + n * (n - 1) / 2);
  }
}

TEST_CASE(
    "Every policy gives the cells of brute force, and the MILP needs no help to reduce them") {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t dimension = 1 + dice.below(3);
    const auto half = [&] {
      return lp::HalfSpace{random_matrix(dice, dimension, 1), dice.between(-0.5, 0.5)};
    };
    lp::Polytope domain{std::vector<lp::Interval>(dimension, {-1, 2})};
    if (seed % 2 == 1) domain.cuts.push_back(half());
    std::vector<lp::HalfSpace> planes(dice.below(7));
    std::ranges::generate(planes, half);
    const WordSet expected = all_words(planes.size(), [&](const std::string& bits) {
      std::vector<lp::HalfSpace> rows = domain.cuts;
      for (std::size_t i = 0; i < bits.size(); ++i)
        rows.push_back(bits[i] == '1' ? planes[i]
                                      : lp::HalfSpace{-planes[i].normal, -planes[i].bound});
      return largest_slack(domain.box, rows) > 0;
    });

    const arrangement::Arrangement cut(domain, planes);
    const dd::Order order = dd::RandomOrder{seed}(planes.size());
    const dd::Diagram structural = arrangement::cells(cut, order).diagram;
    CHECK(word_set(structural) == expected);
    for (arrangement::Options options :
         {arrangement::Options{.equivalence = Equivalence::lockstep},
          {.equivalence = Equivalence::farkas},
          {.equivalence = Equivalence::farkas, .filters = false, .audit = false}}) {
      options.build.final_pass = dd::Reduction::none;
      const arrangement::Cells found = arrangement::cells(cut, order, options);
      CHECK(found.diagram.layers() == structural.layers());
      CHECK(found.statistics.overturned == 0);
    }
    for (const std::string& bits : expected) {
      const Eigen::VectorXd point = cut.point_in(dd::Word(bits)).value();
      for (std::size_t i = 0; i < bits.size(); ++i)
        CHECK((planes[i].normal.dot(point) <= planes[i].bound) == (bits[i] == '1'));
    }
  }
}

TEST_CASE("MILPs that time out merge nothing wrongly, and the final pass makes up for them") {
  star::Options options{{.equivalence = Equivalence::farkas,
                         .filters = false,
                         .audit = false,
                         .milp = {.seconds = 0}}};
  const star::Characterization result =
      characterize_file("bench/models/paper/05-rs3.yaml", options);
  CHECK(result.words.layers() ==
        characterize_file("bench/models/paper/05-rs3.yaml").words.layers());
  CHECK(total(result.statistics.equivalence).work.inconclusive > 0);
  CHECK(result.statistics.final_pass_merges > 0);
}

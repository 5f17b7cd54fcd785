#include <cmath>

#include <dodona/arrangement/cells.hpp>
#include <dodona/dd/lockstep.hpp>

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

TEST_CASE("A cover has the walk's cells among duplicate, dependent and nearly parallel planes") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t dimension = 1 + dice.below(6);
    const auto fresh = [&] {
      return lp::HalfSpace{random_matrix(dice, dimension, 1), dice.between(-0.5, 0.5)};
    };
    std::vector planes{fresh(), fresh()};
    while (planes.size() < 4 + seed % 8) {
      const lp::HalfSpace a = planes[dice.below(planes.size())];
      const lp::HalfSpace b = planes[dice.below(planes.size())];
      const std::array<lp::HalfSpace, 6> kinds{fresh(),
                                               a,
                                               {-a.normal, -a.bound},
                                               {a.normal + 2 * b.normal, a.bound + 2 * b.bound},
                                               {a.normal + 1e-4 * fresh().normal, a.bound},
                                               {a.normal, a.bound + 1e-3}};
      planes.push_back(kinds.at(dice.below(kinds.size())));
    }
    lp::Polytope domain{std::vector<lp::Interval>(dimension, {-1, 2})};
    if (seed % 3 == 0) domain.cuts.push_back({fresh().normal, 0.2});

    const arrangement::Arrangement cut(domain, planes);
    const dd::Order order = dd::RandomOrder{seed}(planes.size());
    arrangement::Options options{
        .backend = seed % 2 == 0 ? lp::Backend::automatic : lp::Backend::clp,
        .builder = arrangement::Builder::walk};
    const arrangement::Cells walked = arrangement::cells(cut, order, options);
    options.builder = arrangement::Builder::cover;
    const arrangement::Cells covered = arrangement::cells(cut, order, options);
    CHECK(word_set(covered.diagram) == word_set(walked.diagram));
    CHECK(covered.statistics.cubes > 0);
  }
}

TEST_CASE("The automatic builder walks few cells, covers many, and heeds its caller meanwhile") {
  const auto orthants = [](Eigen::Index dimension, const dd::BuildOptions& build = {}) {
    std::vector<lp::HalfSpace> planes;
    for (Eigen::Index axis = 0; axis < dimension; ++axis)
      planes.push_back({Eigen::VectorXd::Unit(dimension, axis), 0});
    return arrangement::cells({{std::vector<lp::Interval>(planes.size(), {-1, 1})}, planes},
                              dd::DefaultOrder{}(planes.size()), {.build = build});
  };
  for (const int dimension : {5, 12, 40}) {
    const arrangement::Cells found = orthants(dimension);
    CHECK(found.outcome == dd::Outcome::complete);
    CHECK(dd::count(found.diagram) == dd::Count(1) << dimension);
    CHECK((found.statistics.cubes > 0) == (dimension == 40));
  }
  const std::stop_source source;
  const auto stop = [&](const dd::Progress& /*progress*/) { source.request_stop(); };
  const arrangement::Cells stopped = orthants(40, {.stop = source.get_token(), .progress = stop});
  CHECK(stopped.outcome == dd::Outcome::stopped);
  CHECK(stopped.statistics.cubes == 0);
  CHECK(!stopped.diagram.empty());
  CHECK(stopped.count_at_most == dd::Count(1) << 40);
}

TEST_CASE("A witness shows lockstep a word, unless it lies in the gap of a later plane") {
  // With gaps of 0.2, no word goes on from the strip that the first two planes leave.
  const auto at_most = [](double bound) { return lp::HalfSpace{Eigen::VectorXd::Ones(1), bound}; };
  const arrangement::Arrangement line({{{-1, 1}}}, {at_most(0.1), at_most(-0.15), at_most(0)}, 0.2);
  arrangement::Feasibility feasibility{lp::Oracle(line.table())};
  const dd::Order order = dd::DefaultOrder{}(3);
  const auto shows = [&](bool second) {
    lp::Region region = line.root();
    line.assign(region, {dd::Level{0}, dd::Variable{0}, true});
    line.assign(region, {dd::Level{1}, dd::Variable{1}, second});
    REQUIRE(feasibility.accepts(region));
    return arrangement::Feasibility::shows_word(line, region,
                                                {dd::Level{2}, order.variables(dd::Level{2})});
  };
  static_assert(dd::ShowsWords<arrangement::Feasibility, arrangement::Arrangement>);
  CHECK(shows(true));
  CHECK(!shows(false));
}

TEST_CASE("MILPs that time out merge nothing wrongly, and the final pass makes up for them") {
  star::Options options{{.equivalence = Equivalence::farkas,
                         .filters = false,
                         .audit = false,
                         .milp = {.seconds = 0, .most_pivots = 0}}};
  const star::Characterization result =
      characterize_file("bench/models/paper/05-rs3.yaml", options);
  CHECK(result.words.layers() ==
        characterize_file("bench/models/paper/05-rs3.yaml").words.layers());
  CHECK(total(result.statistics.equivalence).work.inconclusive > 0);
  CHECK(result.statistics.final_pass_merges > 0);
}

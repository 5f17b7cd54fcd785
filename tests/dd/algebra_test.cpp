#include <dodona/dd/dd.hpp>
#include <dodona/dd/families.hpp>

#include "support/problems.hpp"

using namespace dodona;
using namespace dodona::testing;

TEST_CASE("And, or, not, difference and equality agree with truth tables") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, seed % 6);
    const RandomFunction g(dice, f.size);
    const auto where = [&](auto rule) {
      return all_words(f.size, [&](const std::string& bits) {
        return rule(f.table.contains(bits), g.table.contains(bits));
      });
    };
    CHECK(word_set(f.diagram) == f.table);
    CHECK(word_set(f.diagram & g.diagram) == where([](bool a, bool b) { return a && b; }));
    CHECK(word_set(f.diagram | g.diagram) == where([](bool a, bool b) { return a || b; }));
    CHECK(word_set(f.diagram - g.diagram) == where([](bool a, bool b) { return a && !b; }));
    CHECK(word_set(~f.diagram) == where([](bool a, bool) { return !a; }));
    CHECK((f.diagram == g.diagram) == (f.table == g.table));
    CHECK(f.diagram == dd::reorder(f.diagram, g.diagram.order()));
    CHECK(all_words(f.size, [&](const std::string& bits) {
            return f.diagram.contains(dd::Word(bits));
          }) == f.table);
  }
}

TEST_CASE("Restriction, patterns and projection agree with truth tables") {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const RandomFunction f(dice, 1 + seed % 6);
    const dd::Variable v{dice.below(f.size)};
    const auto with = [&](std::string bits, char value) {
      bits[v] = value;
      return f.table.contains(bits);
    };
    CHECK(word_set(dd::restrict(f.diagram, v, true)) ==
          all_words(f.size, [&](const auto& bits) { return with(bits, '1'); }));
    CHECK(word_set(dd::exists(f.diagram, {v})) ==
          all_words(f.size, [&](const auto& bits) { return with(bits, '0') || with(bits, '1'); }));
    std::string pattern(f.size, '?');
    pattern[v] = '0';
    CHECK(word_set(dd::matching(f.diagram, pattern)) ==
          all_words(f.size, [&](const auto& bits) { return bits[v] == '0' && with(bits, '0'); }));

    const dd::Order shuffled = dd::RandomOrder{seed}(f.size);
    const auto some = shuffled.variables(dd::Level{dice.below(f.size + 1)});
    WordSet shadows;
    for (const std::string& bits : f.table) {
      std::string shadow;
      for (const dd::Variable kept : some) shadow += bits[kept];
      shadows.insert(shadow);
    }
    CHECK(word_set(dd::project(f.diagram, {some.begin(), some.end()})) == shadows);
  }
}

TEST_CASE("A circuit selects the words that satisfy it") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    const RandomFunction f(dice, 5);
    dd::Circuit circuit(f.diagram);
    const auto x = [&](std::size_t i, bool value) {
      return circuit.literal(dd::Variable{i}, value);
    };
    const auto formula =
        circuit.either(circuit.both(x(0, true), x(3, false)),
                       circuit.both(x(4, true), circuit.either(x(0, false), x(1, true))));
    CHECK(word_set(circuit.select(formula)) == all_words(5, [&](const std::string& b) {
            return f.table.contains(b) &&
                   ((b[0] == '1' && b[3] == '0') || (b[4] == '1' && (b[0] == '0' || b[1] == '1')));
          }));
  }
}

TEST_CASE("Operands of different sizes and malformed patterns are refused") {
  const dd::Diagram two = dd::Diagram::all(dd::DefaultOrder{}(2));
  CHECK_THROWS_AS(two & dd::Diagram(), std::invalid_argument);
  CHECK_SAYS(error_of([&] { dd::matching(two, "1"); }), "each of the 2 variables");
  CHECK_SAYS(error_of([&] { dd::matching(two, "1x"); }), "0, 1 and ?");
}

TEST_CASE("ite, forall, renaming and conjunctions agree with truth tables") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const std::size_t size = 1 + seed % 6;
    const RandomFunction f(dice, size);
    const RandomFunction g(dice, size);
    const RandomFunction h(dice, size);
    const dd::Order& order = f.diagram.order();
    CHECK(word_set(dd::ite(f.diagram, g.diagram, h.diagram)) ==
          all_words(size, [&](const std::string& bits) {
            return (f.table.contains(bits) ? g : h).table.contains(bits);
          }));
    CHECK(dd::conjoin(order, {f.diagram, g.diagram, h.diagram}) ==
          (f.diagram & g.diagram & h.diagram));

    const dd::Variable one{dice.below(size)};
    CHECK(word_set(dd::forall(f.diagram, {one})) == all_words(size, [&](std::string bits) {
            return f.table.contains(bits.replace(one, 1, "0")) &&
                   f.table.contains(bits.replace(one, 1, "1"));
          }));

    const auto names = g.diagram.order().variables();
    CHECK(word_set(dd::rename(f.diagram, {names.begin(), names.end()})) ==
          all_words(size, [&](const std::string& bits) {
            std::string before;
            for (const dd::Variable name : names) before += bits[name];
            return f.table.contains(before);
          }));

    std::vector<dd::Clause> clauses(dice.below(16));
    for (dd::Clause& clause : clauses) {
      while (clause.empty() || dice.chance(0.7))
        clause.push_back({dd::Variable{dice.below(size)}, dice.chance(0.5)});
    }
    CHECK(word_set(dd::satisfying(order, clauses)) == all_words(size, [&](const std::string& bits) {
            return std::ranges::all_of(clauses, [&](const dd::Clause& clause) {
              return std::ranges::any_of(clause, [&](dd::Literal literal) {
                return (bits[literal.variable] == '1') == literal.value;
              });
            });
          }));
  }
}

TEST_CASE("Long operations end at a node limit, or when stopped") {
  const dd::Order paired({0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11});
  const dd::Order apart = dd::DefaultOrder{}(12);
  std::vector<dd::Clause> clauses;
  for (dd::Variable x; x < 6; ++x) clauses.push_back({{x}, {dd::Variable{x + 6}}});
  const dd::Diagram small = dd::satisfying(paired, clauses);
  const dd::Diagram large = dd::satisfying(apart, clauses);
  const dd::Limits few{.max_nodes = 40};
  CHECK_THROWS_AS(dd::satisfying(apart, clauses, few), dd::LimitReached);
  CHECK_THROWS_AS(dd::reorder(small, apart, few), dd::LimitReached);
  CHECK_THROWS_AS(dd::conjoin(apart, {small}, few), dd::LimitReached);
  CHECK_THROWS_AS(dd::ite(large, large, small, few), dd::LimitReached);
  CHECK_THROWS_AS(dd::forall(large, {dd::Variable{0}}, few), dd::LimitReached);
  CHECK_THROWS_AS(dd::Circuit(large).select(dd::Circuit::constant(true), few), dd::LimitReached);
  const std::stop_source source;
  source.request_stop();
  CHECK_THROWS_WITH(dd::exists(large, {}, {.stop = source.get_token()}),
                    "the operation was stopped");
}

TEST_CASE("Minimal words and supersets agree with their definitions") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    const RandomFunction function(dice, dice.below(6));
    const auto included = [&](const std::string& bits) {
      return std::ranges::count_if(function.table, [&](const std::string& one) {
        return std::ranges::equal(one, bits, std::less_equal{});
      });
    };
    CHECK(word_set(dd::supersets(function.diagram)) ==
          all_words(function.size, [&](const std::string& bits) { return included(bits) > 0; }));
    CHECK(word_set(dd::minimal(function.diagram)) ==
          all_words(function.size, [&](const std::string& bits) {
            return function.table.contains(bits) && included(bits) == 1;
          }));
  }
}

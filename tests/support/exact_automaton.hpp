#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <boost/multiprecision/cpp_int.hpp>

#include "testing.hpp"

/// Random hybrid models in round decimals, with a simulator in exact fractions. It follows
/// docs/hybrid.md, and shares nothing with the product but the text of the model.
namespace dodona::testing {

using Exact = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                            boost::multiprecision::et_off>;

class ExactAutomaton {
public:
  struct Run {
    std::vector<bool> unsafe;  ///< At each step, until it blocks.
    bool in_gap = false;       ///< Some comparison failed by no more than a gap may be wide.
  };

  explicit ExactAutomaton(Dice& dice);

  [[nodiscard]] std::string yaml() const;
  /// Nothing if the draw was no execution, as when its mode forbids an input.
  [[nodiscard]] std::optional<Run> draw(Dice& dice) const;

private:
  /// x, y and the clock t. The input is kept apart.
  using State = std::array<Exact, 3>;

  /// states[variable] + offset `relation` threshold + offset
  struct Comparison {
    std::size_t variable = 0;
    std::string relation;
    Exact threshold;
    Exact offset;
  };

  struct Range {
    Exact low;
    Exact high;
  };

  /// x' = coupling y + u + drift and y' = slope, or in discrete time the same as differences.
  struct Mode {
    Exact coupling;
    Exact drift;
    Exact slope;
    std::optional<Comparison> invariant{};
    std::optional<Range> inputs{};
  };

  struct Transition {
    std::size_t from = 0;
    std::size_t to = 0;
    std::optional<Comparison> guard{};
    std::optional<std::pair<std::size_t, Exact>> reset{};
  };

  class Simulation;

  [[nodiscard]] State step(std::size_t mode, const State& state, const Exact& input) const;
  [[nodiscard]] Comparison comparison(Dice& dice, const std::vector<std::string>& relations) const;
  void add_transition(Dice& dice);

  bool continuous_;
  bool crossing_;
  bool constant_input_;
  bool wide_;  ///< The input set is vast, and every mode narrows it.
  std::size_t steps_;
  Exact dt_;
  std::array<Range, 2> initial_;
  Range inputs_;
  std::vector<Mode> modes_;
  std::vector<Transition> transitions_;
  std::vector<Comparison> unsafe_;
  std::optional<std::size_t> unsafe_mode_;
};

}  // namespace dodona::testing

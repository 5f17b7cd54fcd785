// n queens, with a variable for the column of each. Usage: queens_by_rows N, up to 31

#include <bit>
#include <iostream>
#include <string>

#include <dodona/dd/count.hpp>
#include <dodona/dd/finite.hpp>

namespace dd = dodona::dd;

namespace {

struct Queens {
  /// The squares of the next row that are attacked along each kind of line.
  struct State {
    std::uint32_t columns;
    std::uint32_t rising;
    std::uint32_t falling;
  };
  int size;

  std::uint32_t board() const { return (1U << size) - 1; }
  std::size_t variable_count() const { return static_cast<std::size_t>(size); }
  dd::Range domain(dd::Variable) const { return {0, size - 1}; }
  State root() const { return {}; }
  void values(State state, dd::Variable, const auto& take) const {
    for (std::uint32_t safe = board() & ~(state.columns | state.rising | state.falling); safe != 0;
         safe &= safe - 1)
      take(std::countr_zero(safe));
  }
  void assign(State& state, dd::Choice column) const {
    const std::uint32_t queen = 1U << column.value;
    state = {state.columns | queen, (state.rising | queen) << 1U & board(),
             (state.falling | queen) >> 1U};
  }
  bool feasible(State, dd::Choice) const { return true; }
};

}  // namespace

int main(int argc, char** argv) {
  const Queens queens{std::clamp(argc > 1 ? std::stoi(argv[1]) : 8, 1, 31)};
  std::cout << dd::count(dd::build_finite(queens).diagram) << " ways\n";
}

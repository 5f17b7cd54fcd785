// n queens, with a variable for the column of each. Usage: queens_by_rows N, up to 16

#include <array>
#include <bit>
#include <iostream>
#include <string>

#include <dodona/dd/count.hpp>
#include <dodona/dd/finite.hpp>

namespace dd = dodona::dd;

namespace {

class Queens {
public:
  using State = std::array<std::uint16_t, 16>;  // The safe squares of each row to come.

  explicit Queens(int size) : size_(size) {
    for (int square = 0; square < size * size; ++square) {
      const unsigned queen = 1U << square % size;
      State& spared = spared_.emplace_back();
      for (int row = 0; row < size; ++row) {
        const int away = std::abs(row - square / size);
        const unsigned attacked = away == 0 ? ~0U : queen | queen << away | queen >> away;
        spared[static_cast<std::size_t>(row)] = static_cast<std::uint16_t>(~attacked);
      }
    }
  }

  std::size_t variable_count() const { return static_cast<std::size_t>(size_); }
  dd::Range domain(dd::Variable) const { return {0, size_ - 1}; }
  State root() const {
    State safe{};
    std::fill_n(safe.begin(), size_, (1U << size_) - 1);
    return safe;
  }
  void values(const State& safe, dd::Variable row, const auto& take) const {
    for (unsigned left = safe[row]; left != 0; left &= left - 1) take(std::countr_zero(left));
  }
  void assign(State& safe, dd::Choice c) const {
    const State spared = spared_[c.variable * variable_count() + static_cast<std::size_t>(c.value)];
    for (std::size_t row = 0; row < safe.size(); ++row) safe[row] &= spared[row];
  }
  /// Each row to come needs a safe square, and so does each column that is left.
  bool feasible(const State& safe, dd::Choice c) const {
    std::uint16_t columns = 0;
    std::uint16_t rows = 0;
    for (const std::uint16_t squares : safe) {
      columns |= squares;
      if (squares != 0) ++rows;
    }
    return rows + c.level + 1 == variable_count() && std::popcount(columns) == rows;
  }

private:
  int size_;
  std::vector<State> spared_;  // By a queen on each square.
};

/// A queen in the middle attacks the most, so hopeless boards show soonest.
std::vector<std::size_t> middle_out(std::size_t count) {
  std::vector<std::size_t> rows(count);
  for (std::size_t i = 0; i < count; ++i)
    rows[i] = i % 2 == 0 ? count / 2 + i / 2 : count / 2 - i / 2 - 1;
  return rows;
}

}  // namespace

int main(int argc, char** argv) {
  const Queens queens(std::clamp(argc > 1 ? std::stoi(argv[1]) : 8, 1, 16));
  std::cout << dd::count(dd::build_finite(queens, middle_out).diagram) << " ways\n";
}

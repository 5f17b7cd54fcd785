// The cells that three lines cut a square into, with a point in each.

#include <iostream>

#include <dodona/arrangement/cells.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>

int main() {
  using namespace dodona;
  using Eigen::Vector2d;
  const arrangement::Arrangement lines(
      {{{-2, 2}, {-2, 2}}}, {{Vector2d(1, 0), 0}, {Vector2d(0, 1), 0}, {Vector2d(1, 1), 1}});
  const dd::Diagram cells = arrangement::cells(lines);
  std::cout << dd::count(cells) << " cells\n";
  for (const dd::Word& cell : dd::words(cells)) {
    std::cout << cell << " around " << lines.point_in(cell)->transpose() << '\n';
  }
}

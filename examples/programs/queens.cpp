// n queens as 0/1 linear constraints. Usage: queens N

#include <iostream>
#include <map>
#include <string>

#include <dodona/dd/count.hpp>
#include <dodona/pb/pb.hpp>

int main(int argc, char** argv) {
  namespace pb = dodona::pb;
  const std::size_t n = argc > 1 ? std::stoul(argv[1]) : 8;

  // Rows, columns and the two kinds of diagonal, each as the squares on it.
  std::map<std::pair<int, std::size_t>, std::vector<std::int64_t>> lines;
  for (std::size_t square = 0; square < n * n; ++square) {
    const std::size_t row = square / n;
    const std::size_t column = square % n;
    int kind = 0;
    for (const std::size_t line : {row, column, row + column, n + row - column}) {
      lines.try_emplace({kind++, line}, n * n).first->second[square] = 1;
    }
  }
  std::vector<pb::Constraint> rules;
  rules.reserve(lines.size());
  for (const auto& [line, squares] : lines) {
    rules.push_back(line.first < 2 ? pb::exactly(squares, 1) : pb::at_most(squares, 1));
  }
  std::cout << dodona::dd::count(pb::solutions(rules)) << " ways\n";
}

// Usage: independent_sets GRAPH.col

#include <iostream>

#include <dodona/dd/count.hpp>
#include <dodona/dd/optimize.hpp>
#include <dodona/graphs/graphs.hpp>

int main(int argc, char** argv) try {
  using namespace dodona;
  if (argc != 2) throw InputError("name a graph in the DIMACS edge format");
  const dd::Diagram sets = graphs::independent_sets(graphs::read_dimacs(argv[1]));
  const auto largest = dd::maximum(sets, std::vector(sets.variable_count(), 1));
  std::cout << dd::count(sets) << " independent sets; the largest, " << largest->word << ", has "
            << largest->weight << " vertices\n";
} catch (const dodona::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

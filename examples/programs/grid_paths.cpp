// The simple paths between opposite corners of a grid of N by N vertices. Usage: grid_paths N

#include <iostream>
#include <string>

#include <dodona/dd/count.hpp>
#include <dodona/graphs/graphs.hpp>

int main(int argc, char** argv) {
  using namespace dodona;
  const std::size_t n = argc > 1 ? std::stoul(argv[1]) : 8;
  const dd::Diagram paths = graphs::simple_paths(graphs::grid(n, n), 0, n * n - 1);
  std::cout << dd::count(paths) << " paths in " << paths.node_count() << " nodes\n";
}

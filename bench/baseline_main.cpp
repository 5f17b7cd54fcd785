#include <iostream>

#include <dodona/reach/model_file.hpp>

#include "baseline.hpp"

int main(int argc, char** argv) try {
  if (argc != 2) throw dodona::InputError("usage: dodona_baseline MODEL");
  std::cout << dodona::bench::plain_count(dodona::reach::read_model(argv[1])) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

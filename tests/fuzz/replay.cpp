#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size);

/// Stands in for libFuzzer: gives the target each file of a folder, and fails if there is none.
int main(int argc, char** argv) {
  std::size_t files = 0;
  for (const auto& file : std::filesystem::directory_iterator(argv[argc - 1])) {
    std::cout << file.path() << std::endl;
    std::ifstream in(file.path(), std::ios::binary);
    const std::string bytes(std::istreambuf_iterator<char>(in), {});
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    ++files;
  }
  return files > 0 ? 0 : 1;
}

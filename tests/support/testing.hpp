#pragma once

#include <filesystem>
#include <fstream>
#include <random>
#include <set>
#include <string>

#ifdef DODONA_CATCH_3
#include <catch2/catch_all.hpp>
using Catch::Approx;
#else
#include <catch2/catch.hpp>
#endif

#include <dodona/dd/words.hpp>

namespace dodona::testing {

using WordSet = std::set<std::string>;

inline WordSet word_set(const dd::Diagram& diagram) {
  WordSet set;
  for (const dd::Word& word : dd::words(diagram)) set.insert(word.str());
  return set;
}

/// Every string of `size` bits for which `keep(bits)` holds.
template <class Keep>
WordSet all_words(std::size_t size, const Keep& keep) {
  WordSet set;
  for (std::size_t number = 0; number >> size == 0; ++number) {
    std::string bits;
    for (std::size_t i = 0; i < size; ++i) bits += (number >> i & 1U) != 0 ? '1' : '0';
    if (keep(bits)) set.insert(bits);
  }
  return set;
}

/// Seeded draws that are the same with every standard library.
class Dice {
public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  std::size_t below(std::size_t count) { return random_() % count; }
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11U) * 0x1p-53;
  }
  bool chance(double probability) { return between(0, 1) < probability; }

private:
  std::mt19937_64 random_;
};

/// A random set of words, from empty to full, and its diagram in a random order.
struct RandomFunction {
  RandomFunction(Dice& dice, std::size_t variables) : size(variables) {
    const double density = dice.between(-0.2, 1.2);
    table = all_words(size, [&](const std::string&) { return dice.chance(density); });
    std::vector<dd::Word> listed;
    for (const std::string& bits : table) listed.emplace_back(bits);
    diagram = dd::from_words(dd::RandomOrder{dice.below(1000)}(size), listed);
  }

  std::size_t size;
  WordSet table;
  dd::Diagram diagram;
};

/// The message of the InputError that `action` throws.
template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(no error)";
}

#define CHECK_SAYS(message, part)                \
  do {                                           \
    const std::string said = (message);          \
    INFO("the message: " << said);               \
    CHECK(said.find(part) != std::string::npos); \
  } while (false)

inline std::filesystem::path project_file(const std::string& relative) {
  return std::filesystem::path(DODONA_ROOT) / relative;
}

/// A folder that is removed with everything in it.
class ScratchFolder {
public:
  ScratchFolder() { std::filesystem::create_directory(path_); }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& content) const {
    std::ofstream(path_ / name, std::ios::binary) << content;
    return path_ / name;
  }

private:
  std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                ("dodona é " + std::to_string(std::random_device()()));
};

}  // namespace dodona::testing

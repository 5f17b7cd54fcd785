#pragma once

#include <array>
#include <mutex>
#include <utility>
#include <vector>

#include <dodona/dd/detail/cover/terms.hpp>

namespace dodona::dd::detail {

/// How many cubes and nogoods have been taken into account.
struct Known {
  std::size_t cubes = 0;
  std::size_t nogoods = 0;
};

/// The words with one prefix that were still open when `known` was all that was known.
struct OpenWords {
  std::vector<Terms::Block> prefix;
  std::size_t level = 0;  ///< The length of the prefix.
  Forest::Ref rest = Forest::nothing;
  Known known{};
};

/// A task of a cover: open words, in a forest of their own.
struct OpenBranch {
  OpenBranch(OpenWords its_words, const Forest& from)
      : words(std::move(its_words)), forest(from.levels()) {
    forest.adopt(from, std::array{&words.rest});
  }

  OpenWords words;
  Forest forest;
};

/// All that the threads of a cover have learnt.
class LearntCubes {
public:
  explicit LearntCubes(std::size_t levels) : cubes(levels), nogoods(levels) {}

  void record(const Cube& cube, bool is_nogood, const Order& order) {
    const std::scoped_lock lock(mutex_);
    (is_nogood ? nogoods : cubes).add(cube, order);
  }

  /// Appends to a thread's own copies what they lack.
  void update(Terms& own_cubes, Terms& own_nogoods) {
    const std::scoped_lock lock(mutex_);
    while (own_cubes.size() < cubes.size()) own_cubes.add(cubes[own_cubes.size()]);
    while (own_nogoods.size() < nogoods.size()) own_nogoods.add(nogoods[own_nogoods.size()]);
  }

  // These may be read while no thread works.
  Terms cubes;
  Terms nogoods;

private:
  std::mutex mutex_;
};

}  // namespace dodona::dd::detail

#pragma once

#include <memory>
#include <vector>

#include <dodona/star/characterize.hpp>

namespace dodona::star {

/// Finds an execution for any word, from that word's own constraints, so merged nodes make no
/// difference. One thread at a time may use it.
class Witnesses {
public:
  explicit Witnesses(const Characterization& result);

  /// An execution well inside the word's cell. Throws InputError if no execution has that word.
  reach::Execution operator()(const dd::Word& word);

private:
  std::shared_ptr<const reach::Model> model_;
  std::shared_ptr<const reach::ReachGraph> graph_;
  lp::Oracle oracle_;
};

/// The words of one path through the modes.
struct PathWords {
  reach::Path path;
  dd::Diagram words;
  dd::Diagram violating;
};

struct PathList {
  std::vector<PathWords> paths;  ///< Sorted by their jumps.
  bool complete = true;
};

inline constexpr std::size_t most_paths = 100'000;

/// A diagram for each path, in the result's order: at most `most`, and those made before `stop`.
PathList paths(const Characterization& result, std::size_t most = most_paths,
               const std::stop_token& stop = {});

}  // namespace dodona::star

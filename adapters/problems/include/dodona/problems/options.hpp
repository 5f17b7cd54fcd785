#pragma once

#include <filesystem>
#include <optional>

namespace dodona::problems {

enum class Format { cnf, opb, graph };

struct ReadOptions {
  std::optional<Format> format{};  ///< By default, the name tells.
  bool projection = true;          ///< Whether a formula's `c p show` and `c ind` lines count.
  bool weighted = false;           ///< Whether a graph's `n` lines are its objective.
  bool ignore_header = false;  ///< Whether a header may declare more constraints than there are.
};

/// Whether its name is "-", or ends in .cnf, .opb, .clq, .col or .dimacs, with or without .gz.
bool is_problem_file(const std::filesystem::path& path);

enum class Method {
  quickest,  ///< Clauses are also conjoined, in case that ends first.
  layered    ///< Always by the layered builder, whose merges can be measured.
};

}  // namespace dodona::problems

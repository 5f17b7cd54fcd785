#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include <dodona/reach/model_file.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::cli {

enum class Command { characterize, orders, query, verify, report, convert, solutions };

enum class Exit {
  finished = 0,
  fault = 1,
  bad_input = 2,
  limit = 3,
  interrupted = 130,
  terminated = 143
};

/// How much of each word is printed.
enum class Detail { summary, words, witnesses };

/// The command line, parsed.
struct Arguments {
  using Path = std::optional<std::filesystem::path>;

  Command command = Command::characterize;
  std::filesystem::path input;
  reach::ReadOptions model;
  star::Options build;
  std::string order = "default";
  std::uint64_t seed = 0;
  std::optional<double> time_limit;
  std::optional<std::size_t> memory_limit;  ///< In megabytes.

  bool json = false;
  Detail detail = Detail::summary;
  bool stats = false;
  bool paths = false;
  bool rules = false;
  bool fail_on_violation = false;

  Path output;
  bool certificates = false;
  Path dot;
  Path dddmp;
  Path report;
  std::optional<std::string> axes;
  Path milp_folder;
  std::string milp_format = "lp";

  bool optimize = false;  ///< For solutions.
  std::optional<std::size_t> max_width;

  std::size_t seeds = 3;  ///< For orders.
  bool table_as_csv = false;

  std::set<std::string> questions;  ///< For query: the names of its flags, such as "longest".
  std::optional<std::string> pattern;
  std::optional<std::string> proposition;
  std::size_t samples = 0;
  Path csv;
};

/// Nothing if it has printed the help or the version. Throws InputError.
std::optional<Arguments> parse_arguments(int argc, const char* const* argv);

}  // namespace dodona::cli

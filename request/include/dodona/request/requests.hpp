#pragma once

#include <dodona/core/detail/budget.hpp>
#include <dodona/reach/model_file.hpp>
#include <dodona/request/files.hpp>
#include <dodona/star/detail/inquiry.hpp>
#include <dodona/star/explain.hpp>

namespace dodona::request {

struct Limits {
  std::optional<double> seconds;
  std::optional<std::size_t> megabytes;

  /// For work that begins now. Memory that the process holds already does not count.
  [[nodiscard]] detail::Allowance from_now(const std::stop_token& stop) const;
};

/// Takes "k=3" apart. Throws InputError if it has another form.
std::pair<std::string, std::string> split_assignment(const std::string& given);

// Each adds the options that set its arguments.
void declare(Settings& settings, reach::ReadOptions& model);
void declare(Settings& settings, star::WindowChoice& windows);
void declare(Settings& settings, arrangement::Options& building);
void declare(Settings& settings, Limits& limits);  ///< That on time alone.
void declare(Settings& settings, Limits& limits, dd::BuildOptions& build);
void declare(Settings& settings, star::detail::Questions& questions);

/// An ordering by name.
struct OrderRequest {
  std::optional<std::string> name;
  std::uint64_t seed = 0;
  bool seeds_runs = false;  ///< The command draws random runs with it too.

  void declare(Settings& settings, const std::string& help);
  [[nodiscard]] star::OrderChoice choice(Settings& settings) const;
};

/// The HTML report.
struct PageRequest {
  Path path;
  std::optional<std::string> axes;
  std::uint64_t seed = 0;

  void declare_axes(Settings& settings);
  void write(std::ostream& out, const star::Characterization& result,
             const std::filesystem::path& source, const std::stop_token& stop = {},
             const star::Explanation* explanation = nullptr) const;
};

/// All that `characterize` does, short of printing.
struct Characterize {
  std::filesystem::path input;
  /// If set, it is the model, and `input` only names it.
  std::optional<reach::Description> description;
  reach::ReadOptions reading;
  star::Options options;
  OrderRequest order;
  Limits limits;
  Path output;
  bool certificates = false;
  Exports exports;
  PageRequest page;
  Path milp_folder;
  std::string milp_format = "lp";
  bool with_scale = false;  ///< For the rows of a sweep.

  void declare(Settings& settings);
  /// The same, with those of a sweep.
  void declare_for_sweep(Settings& settings);
  /// For once all values are in. Throws InputError if they do not go together.
  void check(Settings& settings);
  /// It checks the outputs against it.
  [[nodiscard]] reach::Model read_model() const;
  /// Returns whether they are whole. It may add warnings, and spells them all.
  bool write_files(star::Characterization& result, const std::stop_token& stop,
                   const star::Explanation* explanation = nullptr) const;
};

}  // namespace dodona::request

#pragma once

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include <dodona/star/explain.hpp>

/// The results for several values of some parameters.
namespace dodona::report {

struct Sweep {
  struct Axis {
    std::string name;
    std::vector<std::string> values;
  };
  struct Row {
    std::vector<std::string> values;     ///< One of each axis.
    std::optional<std::string> error{};  ///< If there is one, nothing below is known.
    star::Verdict verdict = star::Verdict::unknown;
    bool complete = false;
    dd::Count count{};
    dd::Count violating{};
    std::optional<star::Margin> margin{};
    double seconds = 0;
    std::vector<std::string> warnings{};
    std::string result{};  ///< In full, as text or as JSON, if that was asked for.
    std::optional<star::Verdict> between_samples{};
    bool stopped = false;  ///< The whole sweep was, before this row had ended.
    std::optional<star::Scale> scale{};
  };

  std::vector<Axis> axes;
  std::vector<Row> rows{};  ///< The last axis varies fastest.

  /// Such as "k = 3, d = 0.4".
  [[nodiscard]] std::string name_of(const Row& row) const;
};

void print_sweep(std::ostream& out, const Sweep& sweep);
void write_sweep(std::ostream& out, const Sweep& sweep);
void write_sweep_csv(std::ostream& out, const Sweep& sweep);
/// One self-contained HTML page.
void write_sweep_page(std::ostream& out, Sweep sweep, const std::string& title);

}  // namespace dodona::report

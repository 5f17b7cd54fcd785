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
    std::string question{};               ///< The formula and its horizon.
    std::vector<std::string> findings{};  ///< Its propositions, its parameters and its claims.
    bool windowed = false;

    [[nodiscard]] bool fails_between_samples() const {
      return between_samples == star::Verdict::violated;
    }
    /// Takes all that it shows of a result.
    void describe(const star::Characterization& given);
  };

  std::vector<Axis> axes;
  std::vector<Row> rows{};  ///< The last axis varies fastest.
  std::string command{};    ///< For one row, but for its values.

  /// Such as "k = 3, d = 0.4".
  [[nodiscard]] std::string name_of(const Row& row) const;
  /// That with the greatest margin. There is none where a mere bound might hide a greater one.
  [[nodiscard]] const Row* best() const;
  /// How many rows hold, and which is best.
  [[nodiscard]] std::string headline() const;
};

/// In quotes, if a shell would not leave it as it is.
std::string shell_word(const std::string& text);

void print_sweep(std::ostream& out, const Sweep& sweep);
void write_sweep(std::ostream& out, const Sweep& sweep);
void write_sweep_csv(std::ostream& out, const Sweep& sweep);
/// One self-contained HTML page.
void write_sweep_page(std::ostream& out, Sweep sweep, const std::string& title);

}  // namespace dodona::report

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "executions.hpp"
#include "rules.hpp"

namespace dodona::cli {

/// What is said about one answer besides its execution.
struct Remark {
  std::string text;
  std::map<std::string, double> figures{};
};

/// The answers to the flags of `query`.
struct Inquiry {
  star::Characterization result;  ///< Under --spec and --windows.
  star::Characterization scope;   ///< Its words that --match leaves.
  std::vector<NamedExecution> answers{};
  std::vector<Remark> remarks{};  ///< One for each answer.
  std::vector<std::string> unanswered{};
  std::optional<std::vector<reach::Step>> always_unsafe{};
  Rules rules{};
};

Inquiry inquire(star::Characterization result, const Arguments& arguments,
                const std::stop_token& stop = {});

/// Such as "at steps 3-5", or for windows "in the windows from steps 3, 12".
std::string where(const star::Characterization& result, const std::vector<reach::Step>& steps);

}  // namespace dodona::cli

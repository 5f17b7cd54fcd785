#pragma once

#include <ostream>

#include <dodona/report/text.hpp>

namespace dodona::report {

struct WordStyle {
  Spelling spell;
  Detail detail = Detail::summary;
  bool all_rules_follow = false;  ///< If not, an overview has the shortest.
};

struct NotedWord {
  dd::Word word;
  std::string note;
};

/// Words over the variables of `result`, each with a note behind it.
void print_noted_words(std::ostream& out, const star::Characterization& result,
                       const std::vector<NotedWord>& words);

/// Every word of a result over a few windows, under their steps, times and depths.
void print_window_table(std::ostream& out, const star::Characterization& result);

/// The words as a grid of steps or, unless the style asks for them all, many as an overview.
/// Returns what list_words does.
star::Characterization print_words(std::ostream& out, const star::Characterization& result,
                                   const WordStyle& style, const std::stop_token& stop = {});

}  // namespace dodona::report

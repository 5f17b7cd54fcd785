#pragma once

#include <span>
#include <string>
#include <vector>

#include <dodona/star/characterize.hpp>

namespace dodona::star::detail {

std::vector<Window> windows_of(const Characterization& result);
/// Makes `windows` the variables of `result`.
void set_windows(Characterization& result, std::span<const Window> windows);

/// Joins `parts` as chosen. Both are sorted by first step, then by proposition.
std::vector<Window> join_windows(std::span<const Window> parts, const WindowChoice& choice);
/// About `count` windows. Each is a piece of one run or, if the runs are more, some whole runs.
std::vector<Window> windows_along_runs(std::span<const Window> parts, std::size_t count);
/// So many windows have few enough words for a table.
inline constexpr std::size_t few_windows = 5;
/// One for each swing, or a few pieces of a proposition's only one.
std::vector<Window> overview_windows(std::span<const Window> parts);

/// `windows`, which join the result's own, cut wherever its specification tells steps apart.
std::vector<Window> cut_by_specification(const Characterization& result,
                                         std::span<const Window> windows);
/// The result's windows, joined as chosen and then cut. It warns of what the user may not expect.
std::vector<Window> choose_windows(Characterization& result, const WindowChoice& choice);
/// A window of the result that its specification tells steps of apart, if there is one.
std::optional<Window> window_cut_by_specification(const Characterization& result);

inline bool asks_for_windows(const Options& options) {
  return options.windows.kind != WindowChoice::Kind::steps || options.match ||
         !options.refine.empty();
}
/// Gives `result`, whose variables are single steps, the windows and the restriction in `options`.
void apply_window_options(Characterization& result, const Options& options);

inline bool lies_in(const Window& part, const Window& window) {
  return part.proposition == window.proposition && window.first <= part.first &&
         part.last <= window.last;
}

/// `words`, which are over the result's variables, over `windows`. Each variable lies in one of
/// those, and a window in which none lies is false.
dd::Diagram over_windows(const Characterization& result, const dd::Diagram& words,
                         std::span<const Window> windows);

/// The graph that reads the variables of `result`, from the one that reads single steps. `table` is
/// that graph's. Its variables differ from the result's if the windows do not divide the steps.
/// With a `budget`, the work counts against that, and throws Stopped at its end.
reach::ReachGraph windowed_graph(reach::ReachGraph steps, lp::Conditions& table,
                                 const Characterization& result,
                                 dodona::detail::Budget* budget = nullptr);

}  // namespace dodona::star::detail

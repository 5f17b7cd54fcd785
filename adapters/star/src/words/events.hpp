#pragma once

#include <dodona/star/characterize.hpp>

/// Plain words say where each proposition holds. Windows and queries are about its event, which for
/// `G p` is that it fails. These turn one into the other.
namespace dodona::star::detail {

/// As reach::detail::by_events, or else `model` itself.
reach::Model by_events(reach::Model model);

/// Whether the result's variables all stand for events already.
bool reads_events(const Characterization& result);

/// `words` of one result as words of the other, where one is by_events of the other.
dd::Diagram respelt(const dd::Diagram& words, const Characterization& from,
                    const Characterization& to);
dd::Word respelt(const dd::Word& word, const Characterization& from, const Characterization& to);

/// The steps or windows at which the events occur in one word, by their first steps.
std::vector<Window> events_in(const Characterization& result, const dd::Word& word);

/// What the words cannot tell of executions that block, if `result.specification` depends on that.
std::vector<std::string> blocking_caveats(const Characterization& result);

}  // namespace dodona::star::detail

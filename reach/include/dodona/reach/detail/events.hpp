#pragma once

#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

/// A temporal operator watches for an event: `F p` and `G !p` for p to hold, and `G p` and `F !p`
/// for it to fail. Depths, windows, hulls and blocking all follow the event, so that a requirement
/// means the same however it is spelt.
namespace dodona::reach::detail {

struct Event {
  bool value = true;  ///< Of the proposition. The outermost operator that reads it decides.
  /// Another operator watches for the opposite value.
  bool contested = false;
};

/// For each of that many propositions.
std::vector<Event> events_of(const Formula& formula, std::size_t propositions);
/// Those of the model's specification.
std::vector<Event> events_of(const Model& model);

/// For each proposition, the predicate that holds where its event occurs.
std::vector<Predicate> event_predicates(const Model& model);

/// The same question, with each proposition whose event is to fail replaced by its negation.
/// Nothing if there is none.
std::optional<Model> by_events(const Model& model);

/// What by_events calls the negation of a proposition: "!low" for "low", and back.
std::string negated_name(const std::string& name);

}  // namespace dodona::reach::detail

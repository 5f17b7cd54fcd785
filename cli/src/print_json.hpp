#pragma once

#include <dodona/star/witnesses.hpp>

#include "json_writer.hpp"
#include "listing.hpp"

/// Each writes fields into the current object.
namespace dodona::cli {

void write_summary(JsonWriter& json, const star::Characterization& result);
void write_restriction(JsonWriter& json, const star::Characterization& result);
void write_statistics(JsonWriter& json, const star::Characterization& result);
void write_paths(JsonWriter& json, const star::Characterization& result,
                 const star::PathList& list);
void write_window(JsonWriter& json, const star::Characterization& result,
                  const star::Window& window);
void write_order(JsonWriter& json, const dd::Order& order);

/// The key "words", unless `detail` is the summary. Returns what list_words does.
star::Characterization write_words(JsonWriter& json, const star::Characterization& result,
                                   Detail detail, const std::stop_token& stop);

}  // namespace dodona::cli

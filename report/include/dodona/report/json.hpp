#pragma once

#include <dodona/report/json_writer.hpp>
#include <dodona/report/listing.hpp>
#include <dodona/star/witnesses.hpp>

/// Each writes fields into the current object.
namespace dodona::report {

void write_summary(JsonWriter& json, const star::Characterization& result);
void write_restriction(JsonWriter& json, const star::Characterization& result);
void write_statistics(JsonWriter& json, const star::Characterization& result);
void write_paths(JsonWriter& json, const star::Characterization& result,
                 const star::PathList& list);
void write_window(JsonWriter& json, const star::Characterization& result,
                  const star::Window& window);
void write_depth(JsonWriter& json, const star::Characterization& result,
                 const star::Window& window);
/// The key "overview", for an incomplete result that has one.
void write_overview(JsonWriter& json, const star::Characterization& result);
void write_order(JsonWriter& json, const dd::Order& order);

/// The key "words", unless `detail` is the summary. Returns what list_words does.
star::Characterization write_words(JsonWriter& json, const star::Characterization& result,
                                   Detail detail, const std::stop_token& stop);

}  // namespace dodona::report

#pragma once

#include <dodona/report/json_writer.hpp>
#include <dodona/star/explain.hpp>

namespace dodona::report {

/// Such as "0.81", or a bound such as ">1024" or "0.5-1".
std::string scale_text(const star::Scale& scale);
/// The key has the scale or null. If that is only a bound, `key`_above has the other end.
void write_scale(JsonWriter& json, const std::string& key, const star::Scale& scale);

void print_explanation(std::ostream& out, const star::Explanation& explanation);
/// Its fields, into the current object.
void write_explanation(JsonWriter& json, const star::Explanation& explanation);

}  // namespace dodona::report

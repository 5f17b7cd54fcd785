#pragma once

#include <string>
#include <vector>

#include <dodona/report/json_writer.hpp>
#include <dodona/star/characterize.hpp>

/// What a result says beyond its samples.
namespace dodona::report {

/// Such as "at all times from t = 0 to 5, for every k in [3, 4]".
std::string scope_of(const reach::Claim& claim, const reach::Model& model);
/// A plain sentence for each of the result's claims, or one that says that it has none.
std::vector<std::string> claim_sentences(const star::Characterization& result);
/// Writes fields into the current object.
void write_claims(JsonWriter& json, const star::Characterization& result);

/// Such as ", where k = 6": the point of the ranges that the result's numbers are for. Empty if it
/// has none.
std::string middle_of(const star::Characterization& result);
/// A sentence that names them all, or nothing.
std::string parameters_of(const star::Characterization& result);

}  // namespace dodona::report

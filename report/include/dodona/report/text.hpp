#pragma once

#include <ostream>
#include <string>
#include <vector>

#include <dodona/dd/count.hpp>
#include <dodona/report/listing.hpp>
#include <dodona/star/witnesses.hpp>

namespace dodona::report {

/// Puts the caller's spelling of each option into a message.
using Spelling = std::string (*)(std::string message);

/// With more variables than this, a run that does not finish would do better with windows.
inline constexpr std::size_t many_variables = 20;

/// The user's text with nothing in it that a terminal would act on.
std::string printable(std::string text);
/// Such as ", sampled every 0.1"; empty if the steps take no known time.
std::string sampling_of(const reach::Model& model);
/// The formula and its horizon.
std::string question_of(const star::Characterization& result);
/// In full, or if that is too long to read, such as "about 6.69e299".
std::string abridged(const dd::Count& count);
/// Such as "1 word" and "10 words".
std::string counted(const dd::Count& count, std::string_view noun);
/// Such as "0.3-0.5", for a continuous model.
std::string times_of(const reach::Model& model, const star::Window& window);
/// Such as "steps 3-5, 12-13".
std::string step_list(const std::vector<reach::Step>& steps);

/// What a pattern has asked of the executions, such as "p@0-9 & !p@10-20".
std::string restriction_of(const star::Characterization& result);
/// Such as "the work was stopped".
std::string_view cause_of(star::Limit limit);

/// Right-aligned columns, except for a first or last column of text.
void print_table(std::ostream& out, const std::vector<std::vector<std::string>>& rows,
                 std::size_t text_column);

/// The verdict, what it covers, and the steps that can be unsafe.
void print_verdict(std::ostream& out, const star::Characterization& result, Spelling spell);
/// Whether it was decided, and no word was listed.
bool has_verdict_only(const star::Characterization& result);
void print_sizes(std::ostream& out, const star::Characterization& result);
void print_statistics(std::ostream& out, const star::Characterization& result);
void print_paths(std::ostream& out, const star::Characterization& result,
                 const star::PathList& list);

}  // namespace dodona::report

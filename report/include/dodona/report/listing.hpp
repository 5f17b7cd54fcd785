#pragma once

#include <functional>
#include <stop_token>

#include <dodona/star/characterize.hpp>

namespace dodona::report {

/// How much of each word is printed.
enum class Detail { summary, words, witnesses };

/// Gets a word, whether it violates, and an execution if those were asked for.
using WordVisitor =
    std::function<void(const dd::Word&, bool, const std::optional<reach::Execution>&)>;

/// Visits the result's words, and returns the result as it was listed. If `stop` fires, that is cut
/// down to the words visited, among which is a violating one if there is any, and has a
/// warning more.
star::Characterization list_words(const star::Characterization& result, Detail detail,
                                  const std::stop_token& stop, const WordVisitor& visit);

}  // namespace dodona::report

#pragma once

#include <dodona/report/rules.hpp>
#include <dodona/report/words.hpp>
#include <dodona/star/design.hpp>
#include <dodona/star/detail/inquiry.hpp>
#include <dodona/star/orders.hpp>
#include <dodona/star/result_file.hpp>

/// Whole outputs. Each `print` gives text, and each `write` JSON.
namespace dodona::report {

/// What may be shown of a result besides its words.
struct Extras {
  Rules rules{};
  std::optional<star::PathList> paths{};
  bool costs = false;  ///< JSON always has them.
};

/// These two return what list_words does.
star::Characterization print_result(std::ostream& out, const star::Characterization& result,
                                    const Extras& extras, const WordStyle& style,
                                    const std::stop_token& stop);
star::Characterization write_result(std::ostream& out, const star::Characterization& result,
                                    const Extras& extras, const WordStyle& style,
                                    const std::stop_token& stop);

void print_answers(std::ostream& out, const star::detail::Inquiry& inquiry,
                   const star::detail::Questions& questions, const Rules& rules,
                   const WordStyle& style);
void write_answers(std::ostream& out, const star::detail::Inquiry& inquiry,
                   const star::detail::Questions& questions, const Rules& rules,
                   const WordStyle& style);

/// `second` is the result that the comparison's witness belongs to.
void print_comparison(std::ostream& out, const star::Comparison& comparison,
                      const star::Characterization& second);
void write_comparison(std::ostream& out, const star::Comparison& comparison,
                      const star::Characterization& second);

void print_orders(std::ostream& out, const star::OrderComparison& comparison);
void write_orders(std::ostream& out, const star::OrderComparison& comparison);
void write_orders_csv(std::ostream& out, const star::OrderComparison& comparison);

void print_verification(std::ostream& out, const star::SavedResult& saved,
                        const star::Verification& outcome, Spelling spell);
void write_verification(std::ostream& out, const star::SavedResult& saved,
                        const star::Verification& outcome);

}  // namespace dodona::report

#pragma once

#include <ostream>

#include <dodona/problems/detail/findings.hpp>
#include <dodona/star/characterize.hpp>

namespace dodona::report {

void print_findings(std::ostream& out, const problems::Problem& problem,
                    const problems::detail::Findings& found, star::Limit limit, bool with_costs);
void write_findings(std::ostream& out, const problems::Problem& problem,
                    const problems::detail::Findings& found, star::Limit limit);

}  // namespace dodona::report

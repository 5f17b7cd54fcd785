#pragma once

#include <string>
#include <vector>

#include <dodona/star/certificates.hpp>

/// Proofs by cubes, path by path. Neither end lists a word.
namespace dodona::star::detail {

/// Covers the result's words on `graph`. With `judge`, that refutes every other path and word.
/// False if the graph has a word that the result lacks, or if `stop` fires.
bool write_covers(const Characterization& result, const reach::ReachGraph& graph,
                  reach::Judge* judge, Certificates& certificates, const std::stop_token& stop);

/// The words for which the covers show an execution.
dd::Diagram words_shown(const Characterization& result, const reach::ReachGraph& graph,
                        const Certificates& certificates, std::vector<std::string>& faults);

/// Whether on each path that `judge` allows, every other word lies in a nogood that it refutes.
bool covers_exclude_the_rest(const Characterization& result, const reach::ReachGraph& graph,
                             const Certificates& certificates, reach::Judge& judge);

}  // namespace dodona::star::detail

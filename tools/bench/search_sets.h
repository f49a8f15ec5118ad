#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "base/precursor_call.h"
#include "formats/recorded_scan.h"
#include "identification/loaded_index.h"
#include "method/method.h"

namespace ionpilot::bench {

/// Runs of one kind and their proteins, as paths under the public data.
struct SearchSet {
    std::string name;
    std::vector<std::string> runs;
    std::string fasta;
};

[[nodiscard]] std::span<const SearchSet> search_sets();

/// An MS2 scan as the loop hands it to a search worker.
struct Query {
    RecordedScan scan;
    PrecursorCalls calls;
};

/// All that a search of one set needs, in memory.
struct Workload {
    /// Each of `overrides` is `table.key=value`, applied to the default method.
    Workload(const SearchSet& set, std::span<const std::string> overrides);

    [[nodiscard]] Tolerance fragment_tolerance(const Query& query) const;

    /// For other engines: every peak, the precursor as the instrument recorded it, and in the header the
    /// FASTA file and the fragment tolerance.
    void write_mgf(const std::filesystem::path& path) const;

    Method method;
    LoadedIndex proteins;
    std::vector<Query> queries;  ///< Every MS2 scan, in time order.
};

}  // namespace ionpilot::bench

#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "report/run_tables.h"
#include "report/scan_digest.h"
#include "report/selection_audit.h"

/// The parts of what assets/report/ draws.
namespace ionpilot {

/// How much a page holds of each thing that grows with a run.
struct ReportLimits {
    std::size_t rows = 250'000;  ///< Of PSMs, of MS2 scans and of requests, each.
    std::size_t peptides = 150'000;
    std::size_t stretches = 800'000;
    std::size_t spectra = 10'000;

    [[nodiscard]] ReportLimits reduced() const noexcept {
        return {rows * 3 / 4, peptides * 3 / 4, stretches / 2, spectra * 2 / 3};
    }
};

/// The matches whose spectra are shown, among those that `has_peaks` is true of: some of the cross-links, the
/// best peptide of each protein group, and others from the best score to the worst.
[[nodiscard]] std::vector<const ReportedMatch*> matches_to_draw(
    const RunTables& tables, std::size_t most, const std::function<bool(const ReportedMatch&)>& has_peaks);

/// Peptides, proteins, cross-links, spectra, scores and reporter ions.
void add_findings(nlohmann::json& data, const RunTables& tables, const ScanDigest& scans,
                  const ReportLimits& limits);

/// Chromatograms and the use of time, and within `window` the PSMs, the MS2 scans and the requests.
void add_timeline(nlohmann::json& data, const RunTables& tables, const ScanDigest& scans, TimeWindow window,
                  const ReportLimits& limits);

[[nodiscard]] nlohmann::json audit_json(const SelectionAudit& audit, const ReportLimits& limits);

}  // namespace ionpilot

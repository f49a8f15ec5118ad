#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>

#include "export/exported_run.h"
#include "export/matched_spectra.h"
#include "export/spectrum_naming.h"
#include "formats/recorded_scan.h"
#include "survey/centroider.h"

/// The two passes that an export makes over a file of spectra. Both throw InputError.
namespace ionpilot {

/// Another run's file may have the same name and ids, but not the same times.
inline constexpr Seconds same_scan_s = 0.01;

/// What must be known of a whole file before its first scan is written.
struct ScanCensus {
    std::uint64_t scans = 0;
    std::set<int> levels;
    std::set<Analyser> analysers;
    bool needs_sorting = false;  ///< Its survey scans do not come in time with the others.
    SpectrumNaming naming;
    std::optional<Tolerance> widest_automatic_tolerance;  ///< Of the fragments of its MS2 scans.
};

/// At the m/z of a typical fragment.
[[nodiscard]] Tolerance wider_tolerance(std::optional<Tolerance> a, Tolerance b) noexcept;

/// Logs what the file lacks.
[[nodiscard]] ScanCensus take_census(const SpectrumFile& file);

struct WalkedScan : RecordedScan {
    SpectrumName name;
    bool time_stated = true;
    const MatchedSpectrum* matched = nullptr;
};

/// Visits the scans that the census counted, in the order of their acquisition and with printable ids. Those
/// of `matched` that are found get their names.
void walk_scans(const SpectrumFile& file, const ScanCensus& census, std::span<MatchedSpectrum> matched,
                const std::function<void(WalkedScan&)>& visit);

/// A scan's peaks as the search had them. Valid until the next use of `centroider`.
[[nodiscard]] Peaks searched_centroids(const Scan& scan, Centroider& centroider) noexcept;

}  // namespace ionpilot

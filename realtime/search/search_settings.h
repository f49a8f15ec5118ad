#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/units.h"

namespace ionpilot {

/// What picks a spectrum's best peptide and orders matches for the FDR.
enum class RankingScore : std::uint8_t {
    learned,  ///< The likelihood picks, and a discriminant over every feature orders.
    likelihood,
    shared_peaks,
    matched_intensity,
    log_y,
    cosine,
    hyperscore,
    xcorr,
    best_lag,
};

inline constexpr int max_peptides_per_spectrum = 4;
inline constexpr int max_peptides_per_dia_scan = 14;

/// How spectra are matched against an index.
struct SearchSettings {
    Tolerance precursor_tolerance = Tolerance::ppm(10);
    std::optional<Tolerance> fragment_tolerance;   ///< Empty goes by the analyser, else by the peaks.
    std::vector<int> isotope_errors{0, 1};         ///< Each within -2 to 4.
    std::vector<Charge> unknown_charges{2, 3, 4};  ///< Tried when nothing gives a precursor's charge.

    int peptides_per_spectrum = max_peptides_per_spectrum;
    bool coelution = true;  ///< DIA scans are searched with their neighbours, and not one by one.

    RankingScore score = RankingScore::learned;

    bool operator==(const SearchSettings&) const = default;
};

}  // namespace ionpilot

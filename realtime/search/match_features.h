#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ionpilot {

/// What is known of a match. None of it can tell a decoy from a wrong target.
enum class Feature : std::uint8_t {
    likelihood,    ///< The fragments' log-likelihood ratio, with the precursor's and the peptide's priors.
    lead,          ///< Over the next best peptide, in the same unit.
    significance,  ///< Minus the natural log of the E-value.
    shared_peaks,
    matched_intensity,
    log_y,
    cosine,
    hyperscore,
    xcorr,
    best_lag,
    bond_coverage,    ///< The share of bonds that have a backbone ion.
    longest_run,      ///< Of consecutive such bonds.
    precursor_error,  ///< After calibration, unsigned, as a share of the tolerance.
    fragment_error,   ///< Likewise, as a mean over the well-supported ions.
    retention_error,  ///< See RetentionModel::error.
    isotope_error,    ///< 0 or 1.
    co_isolated,      ///< 0 or 1: not the ion that the instrument aimed at.
    precursor_share,
    missed_cleavages,
    unspecific_ends,
    variable_mods,
    log_length,
    high_charge,     ///< 0 up to 2+, 1 for 3+ and 2 above.
    library_cosine,  ///< With the library's spectrum; 0 for a match without one.
    // These are 0 outside DIA.
    fragment_coelution,   ///< The log of 1 + the number of fragments that rise and fall with the others.
    precursor_coelution,  ///< How well the survey scans' trace follows theirs, 0 to 1.
    unseen_precursor,     ///< 0 or 1: found without an envelope, so its m/z is calculated and not measured.
};

inline constexpr std::array<std::string_view, 27> feature_names{"likelihood",
                                                                "lead",
                                                                "significance",
                                                                "shared_peaks",
                                                                "matched_intensity",
                                                                "log_y",
                                                                "cosine",
                                                                "hyperscore",
                                                                "xcorr",
                                                                "best_lag",
                                                                "bond_coverage",
                                                                "longest_run",
                                                                "precursor_error",
                                                                "fragment_error",
                                                                "retention_error",
                                                                "isotope_error",
                                                                "co_isolated",
                                                                "precursor_share",
                                                                "missed_cleavages",
                                                                "unspecific_ends",
                                                                "variable_mods",
                                                                "log_length",
                                                                "high_charge",
                                                                "library_cosine",
                                                                "fragment_coelution",
                                                                "precursor_coelution",
                                                                "unseen_precursor"};
inline constexpr std::size_t feature_count = feature_names.size();
static_assert(static_cast<std::size_t>(Feature::unseen_precursor) + 1 == feature_count);

/// A number for each feature.
struct Features {
    std::array<float, feature_count> values{};

    float& operator[](Feature feature) noexcept { return values[static_cast<std::size_t>(feature)]; }
    float operator[](Feature feature) const noexcept { return values[static_cast<std::size_t>(feature)]; }
    bool operator==(const Features&) const = default;
};

}  // namespace ionpilot

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "base/static_vector.h"
#include "base/units.h"

namespace ionpilot {

inline constexpr std::size_t max_peaks_per_scan = 1'000'000;
inline constexpr std::size_t max_precursors_per_scan = 24;
inline constexpr std::size_t max_scan_id_bytes = 512;

enum class Analyser : std::uint8_t { unknown, orbitrap, ion_trap, tof, fticr, quadrupole };
enum class Activation : std::uint8_t { unknown, cid, hcd, etd, ecd, ethcd };
enum class Polarity : std::uint8_t { unknown, positive, negative };

/// Positive and within 31 bits, which is what instruments echo. Zero marks a scan that nobody requested.
using RequestId = std::uint32_t;

/// An ion isolated for fragmentation, as the instrument reports it.
struct Precursor {
    Mz mz = 0;  ///< The selected ion, which may be any isotope; 0 when not stated.
    Charge charge = 0;
    MzRange isolation;
    std::uint8_t stage = 1;  ///< 1 when isolated from intact ions, 2 for a notch among MS2 fragments.

    bool operator==(const Precursor&) const = default;
};

/// Everything about a scan but its id and its peaks. Zero means "not stated" unless a field says otherwise.
struct ScanHeader {
    std::uint64_t sequence = 0;  ///< Counts a run's scans from 1.
    std::uint8_t level = 1;
    RunTime time_s = 0;
    Analyser analyser = Analyser::unknown;
    Activation activation = Activation::unknown;  ///< Of the last stage.
    Polarity polarity = Polarity::unknown;
    bool profile = false;
    float energy = 0;  ///< Normalised collision energy.
    float fill_time_ms = 0;
    float resolution = 0;
    std::optional<float> faims_volts;
    MzRange range;
    RequestId request_id = 0;
    std::optional<std::uint32_t> request_budget;  ///< The most requests that may follow this survey scan.
    StaticVector<Precursor, max_precursors_per_scan> precursors;  ///< Stage 1 first.
    StaticVector<Charge, 8> possible_charges;  ///< Of the first precursor, when the source lists several.

    bool operator==(const ScanHeader&) const = default;
};

/// Parallel arrays of equal length: finite, m/z positive and ascending, intensities not negative.
struct Peaks {
    std::span<const Mz> mz;
    std::span<const float> intensity;

    [[nodiscard]] std::size_t size() const noexcept { return mz.size(); }
    [[nodiscard]] bool empty() const noexcept { return mz.empty(); }
};

/// A scan whose id and peaks live in someone else's memory.
struct Scan {
    ScanHeader header;
    std::string_view id;  ///< The source's native id.
    Peaks peaks;
};

}  // namespace ionpilot

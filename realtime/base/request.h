#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/scan.h"
#include "base/static_vector.h"
#include "base/units.h"

namespace ionpilot {

inline constexpr RequestId max_request_id = 0x7fff'ffff;
inline constexpr std::size_t max_notches_per_request = 20;
inline constexpr std::size_t max_energy_steps = 5;

/// How ions are collected and measured. Zero, `unknown` or an empty range leaves a choice to the instrument.
struct Detection {
    Analyser analyser = Analyser::unknown;
    MzRange range;
    float resolution = 0;  ///< At m/z 200.
    float agc_target = 0;  ///< In charges.
    float max_fill_ms = 0;

    bool operator==(const Detection&) const = default;
};

struct Fragmentation {
    Activation activation = Activation::unknown;
    StaticVector<float, max_energy_steps> energies;  ///< Normalised; several are stepped within one scan.
    float reaction_time_ms = 0;                      ///< Zero leaves it to the instrument.

    bool operator==(const Fragmentation&) const = default;
};

[[nodiscard]] constexpr bool uses_collisions(Activation activation) noexcept {
    return activation != Activation::etd && activation != Activation::ecd;
}

[[nodiscard]] constexpr bool uses_electrons(Activation activation) noexcept {
    return !uses_collisions(activation) || activation == Activation::ethcd;
}

/// A scan that the instrument is asked to run.
struct Request {
    RequestId id = 0;
    std::uint8_t level = 1;
    Polarity polarity = Polarity::positive;
    std::optional<float> faims_volts;
    Detection detection;

    // From MS2 up.
    Mz precursor_mz = 0;  ///< The monoisotope, or the centre of a window that aims at no one ion.
    Charge charge = 0;
    MzRange isolation;
    Fragmentation fragmentation;

    // MS3 only.
    StaticVector<MzRange, max_notches_per_request> notches;  ///< MS2 fragments, isolated together.
    Fragmentation notch_fragmentation;

    bool operator==(const Request&) const = default;
};

}  // namespace ionpilot

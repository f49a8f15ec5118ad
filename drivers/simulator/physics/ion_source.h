#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "simulator/physics/elution.h"
#include "simulator/sample/sample.h"

namespace ionpilot::simulator {

inline constexpr std::size_t simulated_isotopes = 8;

/// An analyte at one charge.
struct Ion {
    Mz mono_mz = 0;
    std::uint32_t analyte = 0;  ///< An index into the sample's.
    Charge charge = 0;
    float apex_flux = 0;  ///< Charges a millisecond, over all its isotopes.
    float best_faims_volts = 0;
    ElutionPeak peak;
    std::array<float, simulated_isotopes> isotopes{};  ///< Shares, from the monoisotope up.

    [[nodiscard]] Mz isotope_mz(std::size_t isotope) const;
};

/// The column and the electrospray: which ions enter the instrument, and how fast.
class IonSource {
public:
    IonSource(const Sample& sample, const Conditions& conditions, std::uint64_t seed);

    /// Moves to a time, which should not be much before the last, and returns the ions that may be there,
    /// in order of m/z. They are valid until the next call.
    std::span<const Ion* const> advance(RunTime time_s);

    /// In charges a millisecond, at the current time.
    [[nodiscard]] double flux(const Ion& ion, std::optional<float> faims_volts) const;

    /// Every ion of the run, in order of first appearance.
    [[nodiscard]] std::span<const Ion> ions() const noexcept { return ions_; }

    /// The spray's yield as a share of the usual. It depends on the time alone, whatever is scanned.
    [[nodiscard]] double spray_at(RunTime time_s) const;

private:
    void add_ions(const Sample& sample, std::uint32_t id, const ElutionPeak& peak);
    [[nodiscard]] double least_height(const Ion& ion) const;

    Conditions conditions_;
    std::uint64_t seed_;
    double least_flux_ = 0;  ///< An ion is followed while it has more.
    std::vector<Ion> ions_;

    std::size_t next_ion_ = 0;
    std::vector<const Ion*> present_;
    RunTime present_until_s_ = -1;
    RunTime time_s_ = 0;
    double spray_ = 1;
};

}  // namespace ionpilot::simulator

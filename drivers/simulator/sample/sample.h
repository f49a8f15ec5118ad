#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "chemistry/protein.h"
#include "simulator/sample/analyte.h"
#include "simulator/sample/sample_settings.h"

namespace ionpilot::simulator {

/// A protein's share in each reporter channel. They add up to 1, or are all 0 without a tag.
using ChannelShares = std::array<float, max_reporter_channels>;

/// A tryptic digest with its contaminants: everything that is true of a vial, however it is measured.
struct Sample {
    /// The same arguments give the same sample. Throws InputError if the proteins yield no peptide.
    Sample(std::span<const Protein> proteins, const SampleSettings& sample_settings, std::uint64_t seed);

    SampleSettings settings;
    /// Each molecule once. Those far too scarce to matter are left out.
    std::vector<Analyte> analytes;
    std::vector<double> abundances;       ///< By protein; only their ratios mean anything, and 0 is absent.
    std::vector<ChannelShares> channels;  ///< By protein.
};

}  // namespace ionpilot::simulator

#pragma once

#include <cstdint>

#include "chemistry/isobaric_tags.h"

namespace ionpilot::simulator {

enum class CrossLinker : std::uint8_t { none, dss, dsso, dsbu };

/// What is in the vial.
struct SampleSettings {
    /// The amount injected, where 1 is a full load for a nanoflow column. Above 0, up to 100.
    double load = 1;
    /// The standard deviation of the proteins' abundances, in powers of ten. From 0 to 3.
    double abundance_spread = 1.3;
    /// A cell makes only some of its proteins. They are chosen at random, and all are when there are no more.
    int most_proteins = 6000;
    /// Peptides that are not in the database, for each one that is. From 0 to 10.
    double foreign_peptides = 0.4;

    // Shares, each from 0 to 1.
    double missed_cleavages = 0.15;   ///< Of the sites, those that trypsin leaves partly uncut.
    double oxidation = 0.3;           ///< Of the peptides with a methionine, those partly oxidised.
    double phosphopeptides = 0;       ///< Of the peptides with S, T or Y.
    double cross_links = 0.1;         ///< Of the lysines, when there is a linker.
    double regulated_proteins = 0.2;  ///< Those whose reporter channels differ, when there is a tag.

    IsobaricTag tag = IsobaricTag::none;
    CrossLinker linker = CrossLinker::none;

    bool operator==(const SampleSettings&) const = default;
};

}  // namespace ionpilot::simulator

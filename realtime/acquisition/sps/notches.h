#pragma once

#include <cstddef>

#include "acquisition/sps/sps_settings.h"
#include "base/capabilities.h"
#include "base/scan.h"
#include "chemistry/alphabet.h"
#include "chemistry/isobaric_tags.h"
#include "search/match.h"

namespace ionpilot {

using Notches = decltype(Request::notches);

/// An MS2 scan's most intense centroids, in order of m/z, and what was fragmented to make them.
struct NotchSource {
    static constexpr std::size_t max_peaks = 512;

    Mz precursor_mz = 0;
    Activation activation = Activation::unknown;
    StaticVector<Mz, max_peaks> mz;
    StaticVector<float, max_peaks> intensity;

    void keep_strongest(Peaks centroids) noexcept;
};

/// Chooses the fragments that an MS3 scan isolates: the most intense first, in notches that do not overlap,
/// lie clear of the precursor and are within the instrument's reach.
class NotchPicker {
public:
    NotchPicker(const SpsSettings& settings, IsobaricTag tag, const Capabilities& instrument) noexcept
        : settings_(settings), tag_(tag), instrument_(instrument) {}

    /// From any peaks.
    [[nodiscard]] Notches most_intense(const NotchSource& source) const noexcept;

    /// From the match's backbone ions that carry the tag and are pure enough in their notch.
    [[nodiscard]] Notches matched(const NotchSource& source, const Match& match,
                                  const Alphabet& alphabet) const noexcept;

private:
    /// For each peak of a source, its intensity if it may be chosen, and otherwise 0.
    using Merits = StaticVector<float, NotchSource::max_peaks>;

    void admit(const NotchSource& source, Mz fragment, Charge charge, Tolerance tolerance,
               Merits& merits) const noexcept;
    [[nodiscard]] Notches take_best(const NotchSource& source, Merits merits) const noexcept;

    SpsSettings settings_;
    IsobaricTag tag_;
    Capabilities instrument_;
};

}  // namespace ionpilot

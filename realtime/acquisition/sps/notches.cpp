#include "acquisition/sps/notches.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "acquisition/request_limits.h"
#include "chemistry/ion.h"
#include "scoring/intensity_levels.h"

namespace ionpilot {
namespace {

// What is left of every precursor in the window lies here, with its neutral losses.
constexpr Mz precursor_losses_below = 50;
constexpr Mz precursor_isotopes_above = 5;
constexpr Charge highest_notch_charge = 3;

bool symbol_has_tag(const Alphabet::Symbol& symbol, const Alphabet& alphabet, IsobaricTag tag) {
    return std::ranges::any_of(
        std::array{symbol.n_term, symbol.side_chain}, [&](Alphabet::ModificationId id) {
            return id != Alphabet::unmodified && is_tag_mass(tag, alphabet.modification(id).mass);
        });
}

StaticVector<IonSeries, 4> series_made_by(Activation activation) {
    if (!uses_electrons(activation)) return {IonSeries::b, IonSeries::y};
    if (!uses_collisions(activation)) return {IonSeries::c, IonSeries::z_dot};
    return {IonSeries::b, IonSeries::y, IonSeries::c, IonSeries::z_dot};
}

std::size_t first_peak_from(const NotchSource& source, Mz mz) {
    return static_cast<std::size_t>(std::ranges::lower_bound(source.mz, mz) - source.mz.begin());
}

/// The share of a notch's signal that is the fragment's at its centre, heavier isotopes included.
double purity_in_notch(const NotchSource& source, MzRange notch, Charge charge, Mz reach) {
    double own = 0;
    double all = 0;
    for (std::size_t i = first_peak_from(source, notch.low);
         i < source.mz.size() && source.mz[i] <= notch.high; ++i) {
        const Mz offset = source.mz[i] - notch.centre();
        const double isotope = std::max(0.0, std::round(offset / isotope_spacing(charge)));
        if (std::abs(offset - isotope * isotope_spacing(charge)) <= reach) own += source.intensity[i];
        all += source.intensity[i];
    }
    return all > 0 ? own / all : 0;
}

}  // namespace

void NotchSource::keep_strongest(Peaks centroids) noexcept {
    const std::size_t count = std::min(centroids.size(), max_peaks);
    std::array<std::uint32_t, max_peaks + 1> chosen{};
    const bool too_many = centroids.size() > max_peaks;
    if (too_many) IntensityLevels(centroids.intensity).select(centroids.intensity, max_peaks, chosen.data());
    mz.resize(count);
    intensity.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
        mz[i] = centroids.mz[too_many ? chosen[i] : i];
        intensity[i] = centroids.intensity[too_many ? chosen[i] : i];
    }
}

Notches NotchPicker::most_intense(const NotchSource& source) const noexcept {
    return take_best(source, source.intensity);
}

Notches NotchPicker::matched(const NotchSource& source, const Match& match,
                             const Alphabet& alphabet) const noexcept {
    const Tolerance tolerance = match.low_resolution ? Tolerance::dalton(0.4) : Tolerance::ppm(20);
    const Charge highest_charge = std::clamp(match.charge - 1, 1, highest_notch_charge);
    const Peptide& peptide = match.peptide;
    Merits merits;
    merits.resize(source.mz.size());
    for (const IonSeries series : series_made_by(source.activation)) {
        const bool from_n_terminus = IonChannel{series}.holds_n_terminus();
        Mass residues = 0;
        bool tagged = false;
        for (std::size_t length = 1; length < peptide.size(); ++length) {
            const Alphabet::Symbol& added =
                alphabet[peptide[from_n_terminus ? length - 1 : peptide.size() - length]];
            residues += added.mass;
            tagged = tagged || symbol_has_tag(added, alphabet, tag_);
            // A lone tagged residue is a fragment of half of all tryptic peptides.
            if (!tagged || length == 1) continue;
            for (Charge charge = 1; charge <= highest_charge; ++charge)
                admit(source, IonChannel{series, charge}.mz(residues), charge, tolerance, merits);
        }
    }
    return take_best(source, merits);
}

void NotchPicker::admit(const NotchSource& source, Mz fragment, Charge charge, Tolerance tolerance,
                        Merits& merits) const noexcept {
    const Mz reach = tolerance.at(fragment);
    for (std::size_t i = first_peak_from(source, fragment - reach);
         i < source.mz.size() && source.mz[i] <= fragment + reach; ++i) {
        const MzRange notch = MzRange::around(source.mz[i], settings_.notch_width);
        if (purity_in_notch(source, notch, charge, reach) >= settings_.min_notch_purity)
            merits[i] = source.intensity[i];
    }
}

Notches NotchPicker::take_best(const NotchSource& source, Merits merits) const noexcept {
    const MzRange precursor{source.precursor_mz - precursor_losses_below,
                            source.precursor_mz + precursor_isotopes_above};
    for (std::size_t i = 0; i < merits.size(); ++i) {
        if (precursor.contains(source.mz[i]) || !settings_.notch_range.contains(source.mz[i])) merits[i] = 0;
    }
    Notches notches;
    while (std::ssize(notches) < settings_.notches) {
        float* const best = std::ranges::max_element(merits);
        if (best == merits.end() || *best == 0) break;
        *best = 0;
        const MzRange notch = MzRange::around(source.mz[static_cast<std::size_t>(best - merits.begin())],
                                              settings_.notch_width);
        const auto overlaps = [&](MzRange other) { return notch.low < other.high && other.low < notch.high; };
        if (std::ranges::none_of(notches, overlaps) && can_isolate(instrument_, notch))
            notches.push_back(notch);
    }
    return notches;
}

}  // namespace ionpilot

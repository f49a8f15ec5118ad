#include "library/peak_naming.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <utility>

#include "library/peptide_ions.h"

namespace ionpilot {
namespace {

struct NamedPeak {
    IonId ion = 0;
    float height = 0;  ///< The square root of its intensity.
};

/// The plainer an ion, the earlier it gets to claim a peak.
std::vector<IonId> possible_ions(const Peptide& peptide, Charge charge, const PeptideIons& ions,
                                 const Alphabet& alphabet) {
    const bool phosphorylated =
        std::ranges::any_of(peptide, [&](ResidueCode code) { return alphabet[code].phosphorylated; });
    std::vector<IonId> possible;
    for (IonId channel = 0; channel < IonId{channel_count}; ++channel) {
        const IonChannel& kind = ions.channel(channel);
        if (kind.charge > charge || (kind.loss == NeutralLoss::phosphate && !phosphorylated)) continue;
        for (std::size_t bond = 0; bond + 1 < peptide.size(); ++bond) {
            const std::size_t residues = kind.holds_n_terminus() ? bond + 1 : peptide.size() - bond - 1;
            if (static_cast<Charge>(residues) > 2 * (kind.charge - 1))
                possible.push_back(static_cast<IonId>(bond * channel_count) + channel);
        }
    }
    return possible;
}

std::vector<NamedPeak> claim_peaks(const LibraryEntry& entry, std::span<const IonId> possible,
                                   const PeptideIons& ions, Tolerance tolerance) {
    std::vector<NamedPeak> named;
    std::vector<bool> claimed(entry.mz.size());
    for (const IonId ion : possible) {
        if (named.size() == entry.mz.size()) break;
        const Mz mz = ions.mz(ion);
        std::optional<std::size_t> best;
        auto peak = static_cast<std::size_t>(std::ranges::lower_bound(entry.mz, mz - tolerance.at(mz)) -
                                             entry.mz.begin());
        for (; peak < entry.mz.size() && entry.mz[peak] <= mz + tolerance.at(mz); ++peak) {
            if (!claimed[peak] && (!best || entry.intensity[peak] > entry.intensity[*best])) best = peak;
        }
        if (!best) continue;
        claimed[*best] = true;
        named.push_back({ion, std::sqrt(entry.intensity[*best])});
    }
    return named;
}

double summed_height(std::span<const NamedPeak> peaks) {
    double sum = 0;
    for (const NamedPeak& peak : peaks) sum += peak.height;
    return sum;
}

}  // namespace

std::vector<ObservedIon> name_peaks(const LibraryEntry& entry, const Peptide& peptide,
                                    const Alphabet& alphabet) {
    const PeptideIons ions(peptide, alphabet);
    const std::vector<IonId> possible = possible_ions(peptide, entry.charge, ions, alphabet);
    std::vector<NamedPeak> named = claim_peaks(entry, possible, ions, Tolerance::ppm(30));
    if (named.size() < entry.mz.size()) {
        // In a spectrum of high resolution the wider tolerance adds only chance matches, and far fewer than
        // this.
        constexpr double gain_of_a_trap = 2.5;
        std::vector<NamedPeak> roughly = claim_peaks(entry, possible, ions, Tolerance::dalton(0.45));
        if (summed_height(roughly) > gain_of_a_trap * summed_height(named)) named = std::move(roughly);
    }
    std::ranges::stable_sort(named, std::greater(), &NamedPeak::height);
    named.resize(std::min(named.size(), max_library_ions));

    const double total = summed_height(named);
    std::vector<ObservedIon> observed;
    observed.reserve(named.size());
    for (const NamedPeak& peak : named)
        observed.push_back(
            {static_cast<std::uint16_t>(peak.ion),
             static_cast<std::uint16_t>(std::lround(ObservedIon::whole * (peak.height / total)))});
    return observed;
}

}  // namespace ionpilot

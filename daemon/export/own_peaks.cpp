#include "export/own_peaks.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "chemistry/residue.h"
#include "scoring/fragment_model.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

void add_fragments(const LibraryEntry& entry, Activation activation, std::vector<Mz>& fragments) {
    std::vector<Mass> prefixes(entry.sequence.size());
    std::ranges::transform(entry.sequence, prefixes.begin(), residue_mass);
    const int last = static_cast<int>(prefixes.size()) - 1;
    bool phosphorylated = false;
    for (const PlacedModification& modification : entry.modifications) {
        prefixes[static_cast<std::size_t>(std::clamp(modification.position, 0, last))] += modification.mass;
        phosphorylated |= modification.is_phosphorylation();
    }
    std::partial_sum(prefixes.begin(), prefixes.end(), prefixes.begin());
    for (const IonChannel& channel : FragmentModel::of(activation).channels) {
        if (channel.charge > entry.charge || (channel.loss == NeutralLoss::phosphate && !phosphorylated))
            continue;
        for (const Mass prefix : std::span(prefixes).first(prefixes.size() - 1))
            fragments.push_back(channel.mz(channel.holds_n_terminus() ? prefix : prefixes.back() - prefix));
    }
}

}  // namespace

void keep_own_peaks(LibraryEntry& entry, std::span<const LibraryEntry> better_ranked,
                    const ScanHeader& scan) {
    std::vector<Mz> own;
    std::vector<Mz> taken;
    add_fragments(entry, scan.activation, own);
    for (const LibraryEntry& other : better_ranked) add_fragments(other, scan.activation, taken);

    const Tolerance tolerance =
        automatic_fragment_tolerance({.header = scan, .peaks = {entry.mz, entry.intensity}});
    std::size_t kept = 0;
    for (std::size_t i = 0; i < entry.mz.size(); ++i) {
        const Mz mz = entry.mz[i];
        const auto explains_it = [&](Mz fragment) { return std::abs(fragment - mz) <= tolerance.at(mz); };
        if (std::ranges::none_of(own, explains_it) || std::ranges::any_of(taken, explains_it)) continue;
        entry.mz[kept] = mz;
        entry.intensity[kept++] = entry.intensity[i];
    }
    entry.mz.resize(kept);
    entry.intensity.resize(kept);
}

}  // namespace ionpilot

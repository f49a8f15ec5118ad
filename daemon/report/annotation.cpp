#include "report/annotation.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "chemistry/residue.h"
#include "library/library_source.h"
#include "report/packed_column.h"
#include "scoring/fragment_model.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

struct ChainLadder {
    std::string letters;
    std::vector<int> modified;   ///< Residues, from 0.
    std::vector<Mass> prefixes;  ///< The last is the whole chain.
    std::vector<int> phosphates;
};

ChainLadder ladder_of_chain(const LibraryEntry& entry, int linked_site, Mass precursor_mass) {
    ChainLadder ladder{.letters = entry.sequence, .prefixes = std::vector<Mass>(entry.sequence.size())};
    std::vector<Mass>& masses = ladder.prefixes;
    std::ranges::transform(entry.sequence, masses.begin(), residue_mass);
    const auto add = [&](int position, Mass mass) {
        ladder.modified.push_back(std::clamp(position, 0, static_cast<int>(masses.size()) - 1));
        masses[static_cast<std::size_t>(ladder.modified.back())] += mass;
    };
    for (const PlacedModification& modification : entry.modifications) {
        add(modification.position, modification.mass);
        if (modification.is_phosphorylation()) ladder.phosphates.push_back(modification.position);
    }
    if (linked_site > 0)
        add(linked_site - 1, precursor_mass - std::accumulate(masses.begin(), masses.end(), water_mass));
    std::partial_sum(masses.begin(), masses.end(), masses.begin());
    return ladder;
}

/// Whether the residues from `first` up to `end` hold what the loss comes from.
bool fragment_can_lose(NeutralLoss loss, const ChainLadder& ladder, int first, int end) {
    const auto letters = std::string_view(ladder.letters).substr(first, end - first);
    if (loss == NeutralLoss::water) return std::ranges::any_of(letters, loses_water);
    if (loss == NeutralLoss::ammonia) return std::ranges::any_of(letters, loses_ammonia);
    return loss == NeutralLoss::none ||
           std::ranges::any_of(ladder.phosphates, [&](int site) { return first <= site && site < end; });
}

std::optional<std::size_t> strongest_peak_near(const KeptSpectrum& spectrum, Mz mz) {
    const Mz reach = spectrum.tolerance.at(mz);
    std::optional<std::size_t> best;
    for (auto i = static_cast<std::size_t>(std::ranges::lower_bound(spectrum.mz, mz - reach) -
                                           spectrum.mz.begin());
         i < spectrum.mz.size() && spectrum.mz[i] <= mz + reach; ++i) {
        if (!best || spectrum.intensity[i] > spectrum.intensity[*best]) best = i;
    }
    return best;
}

/// A name is "y7", then "+2" for a higher charge, then a loss as "-H2O". `prefix` tells the chain. A peak
/// keeps its first name.
void name_chain_peaks(const KeptSpectrum& spectrum, const ChainLadder& ladder, const IonChannel& channel,
                      std::string_view prefix, std::vector<std::string>& names) {
    constexpr std::string_view series = "abcyz";
    constexpr std::array<std::string_view, 4> losses{"", "-H2O", "-NH3", "-H3PO4"};
    const int length = static_cast<int>(ladder.letters.size());
    const bool leads = channel.holds_n_terminus();
    for (int bond = 1; bond < length; ++bond) {
        const Mass before = ladder.prefixes[static_cast<std::size_t>(bond) - 1];
        const auto peak =
            strongest_peak_near(spectrum, channel.mz(leads ? before : ladder.prefixes.back() - before));
        if (!peak || !names[*peak].empty() ||
            !fragment_can_lose(channel.loss, ladder, leads ? 0 : bond, leads ? bond : length))
            continue;
        std::string& name = names[*peak];
        name = fmt::format("{}{}{}", prefix, series[static_cast<std::size_t>(channel.series)],
                           leads ? bond : length - bond);
        if (channel.charge > 1) name += fmt::format("+{}", channel.charge);
        name += losses[static_cast<std::size_t>(channel.loss)];
    }
}

std::vector<std::string> fragment_peak_names(const KeptSpectrum& spectrum,
                                             std::span<const ChainLadder> ladders, Charge charge) {
    std::vector<std::string> names(spectrum.mz.size());
    // The channels come with the likeliest first.
    for (const IonChannel& channel : FragmentModel::of(spectrum.activation).channels) {
        if (channel.charge > charge || channel.hydrogens != 0) continue;
        for (std::size_t i = 0; i < ladders.size(); ++i)
            name_chain_peaks(spectrum, ladders[i], channel,
                             ladders.size() == 1 ? ""
                             : i == 0            ? "α"
                                                 : "β",
                             names);
    }
    return names;
}

}  // namespace

void SpectrumAnnotator::keep(const Scan& scan, KeptSpectrum& kept) {
    Peaks peaks;
    if (scan.header.profile) {
        peaks = centroider_.centroid(scan.peaks);
    } else {
        peaks = is_mobility_frame(scan.peaks) ? centroider_.merge_mobility(scan.peaks)
                                              : strongest_.select(scan.peaks);
    }
    kept.activation = scan.header.activation;
    kept.tolerance = tolerance_ ? *tolerance_ : automatic_fragment_tolerance({scan.header, scan.id, peaks});
    kept.mz.assign(peaks.mz.begin(), peaks.mz.end());
    kept.intensity.assign(peaks.intensity.begin(), peaks.intensity.end());
}

nlohmann::json SpectrumAnnotator::annotate(const KeptSpectrum& spectrum, std::span<const MatchedChain> chains,
                                           Mz precursor_mz, Charge charge) {
    constexpr std::size_t strongest_shown = 50;
    if (spectrum.mz.empty()) return nullptr;
    std::vector<ChainLadder> ladders;
    nlohmann::json drawn_chains;
    for (const MatchedChain& chain : chains) {
        LibraryEntry entry;
        try {
            notation_.read(chain.peptide, entry);
        } catch (const UnusableEntry&) {
            return nullptr;
        }
        ladders.push_back(ladder_of_chain(entry, chain.linked_site, neutral_mass(precursor_mz, charge)));
        drawn_chains.push_back({{"letters", entry.sequence}, {"modified", ladders.back().modified}});
    }
    const std::vector<std::string> names = fragment_peak_names(spectrum, ladders, charge);

    std::vector<float> heights = spectrum.intensity;
    const auto last_shown =
        heights.begin() + static_cast<std::ptrdiff_t>(std::min(strongest_shown, heights.size())) - 1;
    std::ranges::nth_element(heights, last_shown, std::greater());
    const float tallest = std::ranges::max(heights);
    PackedColumn mz = PackedColumn::of_steps(1e3);
    PackedColumn percent(10);
    std::string shown_names;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (names[i].empty() && spectrum.intensity[i] < *last_shown) continue;
        mz.add(spectrum.mz[i]);
        percent.add(100 * (spectrum.intensity[i] / tallest));
        shown_names.append(names[i]).push_back(',');
    }
    return {{"chains", std::move(drawn_chains)}, {"mz", mz}, {"percent", percent}, {"names", shown_names}};
}

}  // namespace ionpilot

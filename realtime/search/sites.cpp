#include "search/sites.h"

#include <algorithm>
#include <numeric>

#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_arrangements = 48;
/// No probability is reported then, and the sweep has already chosen a good one.
constexpr std::size_t max_arrangements_without_phosphate = 4;

/// The ions of one bond are not independent, so summing their support overstates differences.
constexpr float site_temperature = 1.5F;

struct Arrangement {
    Peptide peptide;
    float support = 0;
    bool explored = false;
};

/// Sums, over the peaks that the ions match, minus the log of the chance that so intense a peak is there by
/// accident. The predictor is kept out of it, because it was not fitted to modified peptides and its errors
/// over all the ions would outweigh the few that tell two sites apart.
float site_support(const Annotation& annotation) {
    const Spectrum& spectrum = annotation.spectrum;
    const MatchedIons& ions = annotation.matched;
    std::array<float, Spectrum::max_peaks> by_peak{};
    for (std::size_t i = 0; i < ions.size; ++i) {
        const IonChannel& channel = annotation.channel(ions.id[i]);
        const auto peak = static_cast<std::size_t>(ions.peak[i]);
        const bool plain = channel.is_backbone() && channel.charge == std::max(spectrum.charge()[peak], 1);
        // Losing phosphoric acid gives the mass of the unmodified ion less water, so it is weaker evidence.
        if (!channel.is_backbone() && channel.loss != NeutralLoss::phosphate) continue;
        const float log_chance = spectrum.log_rank()[peak] + spectrum.log_density()[peak] +
                                 fast_log(2 * spectrum.tolerance_at(spectrum.mz()[peak]));
        by_peak[peak] = std::max(by_peak[peak], plain ? -log_chance : -log_chance / 2);
    }
    return std::reduce(by_peak.begin(), by_peak.end());
}

/// The code for the same residue and end with another side chain, or 0 if there is none.
ResidueCode with_side_chain(ResidueCode code, Alphabet::ModificationId side_chain, const Alphabet& alphabet) {
    using Place = Alphabet::Place;
    const Alphabet::Symbol& symbol = alphabet[code];
    for (const Place place :
         {Place::inside, Place::first_in_protein, Place::last_in_protein, Place::first, Place::last}) {
        for (const ResidueCode choice : alphabet.choices(symbol.letter, place)) {
            const Alphabet::Symbol& other = alphabet[choice];
            if (other.side_chain == side_chain && other.n_term == symbol.n_term &&
                other.c_term == symbol.c_term)
                return choice;
        }
        if (symbol.n_term == Alphabet::unmodified && symbol.c_term == Alphabet::unmodified) break;
    }
    return 0;
}

/// Calls `visit` with each peptide that swapping two residues' side-chain modifications gives.
template <typename Visit>
void for_each_move(const Peptide& peptide, const Alphabet& alphabet, const Visit& visit) {
    for (std::size_t from = 0; from < peptide.size(); ++from) {
        const Alphabet::Symbol& carrier = alphabet[peptide[from]];
        if (carrier.variable_mods == 0 || carrier.side_chain == Alphabet::unmodified) continue;
        for (std::size_t to = 0; to < peptide.size(); ++to) {
            const Alphabet::Symbol& other = alphabet[peptide[to]];
            if (other.side_chain == carrier.side_chain ||
                !alphabet.modification(carrier.side_chain).fits(other.letter))
                continue;
            Peptide moved = peptide;
            moved[from] = with_side_chain(peptide[from], other.side_chain, alphabet);
            moved[to] = with_side_chain(peptide[to], carrier.side_chain, alphabet);
            if (moved[from] != 0 && moved[to] != 0) visit(moved);
        }
    }
}

Placement summarise_arrangements(std::span<const Arrangement> arrangements, const Alphabet& alphabet) {
    const Arrangement& best = *std::ranges::max_element(arrangements, {}, &Arrangement::support);
    Placement placement{best.peptide};
    for (std::size_t position = 0; position < best.peptide.size(); ++position) {
        if (!alphabet[best.peptide[position]].phosphorylated || placement.phosphosites.full()) continue;
        float here = 0;
        float anywhere = 0;
        for (const Arrangement& arrangement : arrangements) {
            const float weight =
                fast_exp(std::max((arrangement.support - best.support) / site_temperature, -40.0F));
            anywhere += weight;
            if (alphabet[arrangement.peptide[position]].phosphorylated) here += weight;
        }
        placement.phosphosites.push_back({static_cast<std::uint8_t>(position), here / anywhere});
    }
    return placement;
}

}  // namespace

Placement place_modifications(const Peptide& peptide, Charge charge, const Spectrum& spectrum,
                              const Alphabet& alphabet, Annotator& annotator) noexcept {
    bool can_move = false;
    for_each_move(peptide, alphabet, [&](const Peptide&) { can_move = true; });
    if (!can_move) {
        const Arrangement only{peptide};
        return summarise_arrangements({&only, 1}, alphabet);
    }

    const FragmentModel& model = FragmentModel::of(spectrum.activation());
    StaticVector<Arrangement, max_arrangements> arrangements;
    const bool has_phosphate =
        std::ranges::any_of(peptide, [&](ResidueCode code) { return alphabet[code].phosphorylated; });
    const std::size_t most = has_phosphate ? max_arrangements : max_arrangements_without_phosphate;
    const auto consider = [&](const Peptide& form) {
        if (arrangements.size() == most ||
            std::ranges::find(arrangements, form, &Arrangement::peptide) != arrangements.end())
            return;
        arrangements.push_back({form, site_support(annotator.annotate(form, charge, spectrum, model))});
    };
    consider(peptide);
    while (arrangements.size() < most) {
        Arrangement& next = *std::ranges::max_element(
            arrangements, {}, [](const Arrangement& a) { return std::pair(!a.explored, a.support); });
        if (next.explored) break;
        next.explored = true;
        for_each_move(next.peptide, alphabet, consider);
    }
    return summarise_arrangements(arrangements, alphabet);
}

}  // namespace ionpilot

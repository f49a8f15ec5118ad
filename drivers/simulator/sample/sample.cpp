#include "simulator/sample/sample.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "base/input_error.h"
#include "chemistry/residue.h"
#include "index/digest.h"
#include "simulator/sample/chain_chemistry.h"
#include "simulator/sample/chance.h"
#include "simulator/sample/proteome.h"

namespace ionpilot::simulator {
namespace {

/// What the peptides of a full load bring into the instrument: 420,000 charges a millisecond for an hour.
constexpr double charges_in_a_load = 1.5e12;
/// Of those. A molecule with less gives only a few hundred charges in a long fill at its apex.
constexpr double least_share = 3e-8;

std::uint64_t identity_of(const std::vector<Chain>& chains) {
    std::uint64_t identity = 0;
    for (const Chain& chain : chains) {
        SequenceHash hash;
        for (const char letter : chain.sequence) hash.add(letter);
        for (const int position : {chain.oxidised, chain.phosphorylated, chain.linked})
            identity = mix_bits(identity + position + 2);
        identity += hash.value();
    }
    return identity;
}

/// Ionisation and recovery differ a hundredfold between the peptides of one protein. Very short and very
/// long ones do worst.
double response_of(const std::string& sequence) {
    const double from_best_length = std::log(static_cast<double>(sequence.size()) / 13) / 0.55;
    return std::exp(-from_best_length * from_best_length / 2) *
           Chance(identity_of({{sequence}})).log_normal(1.4);
}

/// A random position that holds one of `letters`, or nowhere.
int pick_position(std::string_view sequence, std::string_view letters, Chance& chance) {
    int position = Chain::nowhere;
    std::uint64_t seen = 0;
    for (std::size_t i = 0; i < sequence.size(); ++i) {
        if (letters.find(sequence[i]) != std::string_view::npos && chance.below(++seen) == 0)
            position = static_cast<int>(i);
    }
    return position;
}

/// Collects a digest's peptides, adding up those that several proteins give.
class Digester {
public:
    Digester(const SampleSettings& settings, std::uint64_t seed)
        : settings_(settings), seed_(seed), chance_(seed, 1) {}

    void add_protein(const std::string& sequence, std::uint32_t protein, double abundance, AnalyteKind kind) {
        digest(sequence, space_, products_);
        linkable_.clear();
        for (const DigestProduct& product : products_) {
            const Chain chain{sequence.substr(product.start, product.length), protein};
            const double amount = abundance * response_of(chain.sequence);
            if (const double yield = digestion_yield(sequence, product, protein); yield > 0)
                add_forms(chain, amount * yield, kind);
            if (kind == AnalyteKind::peptide && settings_.linker != CrossLinker::none)
                note_linkable(chain, amount);
        }
        add_cross_links();
    }

    /// Scaled so that they add up to `total_charges`.
    std::vector<Analyte> take(double total_charges) {
        double sum = 0;
        for (const Analyte& analyte : analytes_) sum += analyte.charges;
        std::erase_if(analytes_, [&](const Analyte& analyte) { return analyte.charges < least_share * sum; });
        for (Analyte& analyte : analytes_) analyte.charges *= total_charges / sum;
        return std::move(analytes_);
    }

private:
    /// The share of a protein's molecules that give this product: cut at both ends and nowhere between.
    double digestion_yield(const std::string& sequence, const DigestProduct& product,
                           std::uint32_t protein) const {
        const auto uncut_share = [&](std::size_t bond) {
            Chance site(seed_ + protein, bond + 16);
            return site.happens(settings_.missed_cleavages) ? site.uniform(0.1, 0.8) : 0;
        };
        const std::size_t end = product.start + product.length;
        // Cells remove most initial methionines.
        double yield = product.start == 0 && sequence[0] == 'M' ? 0.2 : 1;
        if (!product.starts_protein) yield *= 1 - uncut_share(product.start);
        if (!product.ends_protein) yield *= 1 - uncut_share(end);
        for (std::size_t bond = product.start + 1; bond < end; ++bond) {
            if (space_.enzyme.cuts_between(sequence[bond - 1], sequence[bond])) yield *= uncut_share(bond);
        }
        return yield;
    }

    void add_forms(Chain chain, double amount, AnalyteKind kind) {
        if (chance_.happens(settings_.phosphopeptides)) {
            // Tyrosine is the rare site.
            chain.phosphorylated =
                pick_position(chain.sequence, chance_.happens(0.1) ? "STY" : "ST", chance_);
        }
        const int methionine = pick_position(chain.sequence, "M", chance_);
        const double oxidised = methionine != Chain::nowhere && chance_.happens(settings_.oxidation)
                                    ? chance_.uniform(0.05, 0.5)
                                    : 0;
        add({chain}, amount * (1 - oxidised), kind);
        chain.oxidised = methionine;
        if (oxidised > 0) add({chain}, amount * oxidised, kind);
    }

    /// Trypsin does not cut at a linked lysine, so it is the peptide's one missed cleavage.
    void note_linkable(Chain chain, double amount) {
        const std::string_view inner = std::string_view(chain.sequence).substr(0, chain.sequence.size() - 1);
        if (std::ranges::count(inner, 'K') != 1 || inner.find('R') != std::string_view::npos ||
            inner.size() > 25)
            return;
        chain.linked = static_cast<int>(inner.find('K'));
        linkable_.emplace_back(std::move(chain), amount);
    }

    /// Most links lie within a protein. The others join it to the protein before it.
    void add_cross_links() {
        for (const auto& [chain, amount] : linkable_) {
            const auto& partners = chance_.happens(0.25) ? linkable_before_ : linkable_;
            if (partners.empty() || !chance_.happens(settings_.cross_links)) continue;
            const auto& [partner, partner_amount] = partners[chance_.below(partners.size())];
            if (partner.sequence != chain.sequence)
                add({chain, partner}, 0.5 * std::min(amount, partner_amount), AnalyteKind::cross_link);
        }
        std::swap(linkable_, linkable_before_);
    }

    void add(std::vector<Chain> chains, double amount, AnalyteKind kind) {
        const std::uint64_t identity = identity_of(chains);
        const auto [place, is_new] = places_.try_emplace(identity, analytes_.size());
        if (is_new) {
            Mass mass = chains.size() == 2 ? linker_masses(settings_.linker).whole : 0;
            for (const Chain& chain : chains) mass += chain_mass(chain, settings_.tag);
            analytes_.push_back({kind, std::move(chains), mass, 0, identity});
        }
        analytes_[place->second].charges += amount;
    }

    const SampleSettings& settings_;
    std::uint64_t seed_;
    Chance chance_;
    SearchSpace space_{.min_length = 6, .max_length = 45};
    std::vector<DigestProduct> products_;
    std::vector<std::pair<Chain, double>> linkable_;
    std::vector<std::pair<Chain, double>> linkable_before_;
    std::unordered_map<std::uint64_t, std::size_t> places_;
    std::vector<Analyte> analytes_;
};

/// A regulated protein is up or down in the later half of the channels, by a factor of 2 to 8.
ChannelShares draw_channels(const SampleSettings& settings, Chance& chance) {
    const std::size_t count = reporter_channels(settings.tag).size();
    const double sign = chance.happens(0.5) ? 1 : -1;
    const double fold = std::exp2(sign * chance.uniform(1, 3));
    const bool regulated = chance.happens(settings.regulated_proteins);
    ChannelShares shares{};
    for (std::size_t i = 0; i < count; ++i)
        shares[i] = regulated && 2 * i >= count ? static_cast<float>(fold) : 1;
    const float sum = std::reduce(shares.begin(), shares.end());
    for (std::size_t i = 0; i < count; ++i) shares[i] /= sum;
    return shares;
}

/// They come from the solvents and the air, so a smaller load leaves them as they are.
void add_contaminants(std::vector<Analyte>& analytes, Chance& chance) {
    const auto add = [&](AnalyteKind kind, int count, double median_charges) {
        for (int i = 0; i < count; ++i) {
            const double nominal = std::round(280 + 220 * chance.log_normal(0.8));
            const Mass mass = nominal * (1 + chance.uniform(0.0001, 0.0008));
            analytes.push_back({kind, {}, mass, median_charges * chance.log_normal(1.5), chance.next()});
        }
    };
    add(AnalyteKind::small_molecule, 3000, 2e6);
    add(AnalyteKind::background, 400, 1.5e7);
}

}  // namespace

Sample::Sample(std::span<const Protein> proteins, const SampleSettings& sample_settings, std::uint64_t seed)
    : settings(sample_settings) {
    // The few most abundant proteins of a cell are about equally so.
    constexpr double ceiling_in_deviations = 2.75;
    Chance chance(seed, 2);
    const auto draw_abundance = [&] {
        return std::pow(10, settings.abundance_spread * std::min(chance.normal(), ceiling_in_deviations));
    };
    Digester digester(settings, seed);
    std::vector<std::uint32_t> present;
    for (std::uint32_t id = 0; id < proteins.size(); ++id) {
        // Long proteins are made in fewer copies, which keeps any one from swamping the sample.
        const double length_factor =
            std::min(1.0, 400 / static_cast<double>(proteins[id].sequence.size() + 1));
        const bool made = chance.below(proteins.size() - id) + present.size() <
                          static_cast<std::size_t>(settings.most_proteins);
        abundances.push_back(made ? draw_abundance() * length_factor : 0);
        channels.push_back(draw_channels(settings, chance));
        if (!made) continue;
        present.push_back(id);
        digester.add_protein(proteins[id].sequence, id, abundances.back(), AnalyteKind::peptide);
    }
    const auto foreign_proteins =
        static_cast<std::size_t>(settings.foreign_peptides * static_cast<double>(present.size()));
    for (std::size_t i = 0; i < foreign_proteins; ++i) {
        const std::uint32_t like = present[chance.below(present.size())];
        digester.add_protein(random_residues(proteins[like].sequence.size(), chance), like, abundances[like],
                             AnalyteKind::foreign);
    }
    analytes = digester.take(charges_in_a_load * settings.load);
    if (analytes.empty())
        throw InputError("the proteins give no tryptic peptide of 6 to 45 residues to simulate");
    add_contaminants(analytes, chance);
}

}  // namespace ionpilot::simulator

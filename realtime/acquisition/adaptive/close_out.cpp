#include "acquisition/adaptive/close_out.h"

#include <algorithm>
#include <cmath>

#include "chemistry/mass.h"

namespace ionpilot {

CloseOut::CloseOut(const PeptideIndex& index, int enough)
    : index_(index), enough_(static_cast<std::size_t>(enough)), peptides_(index.protein_count() * enough_) {}

void CloseOut::add(const Match& match, const RunModel& model) noexcept {
    model_ = model;
    const auto proteins = index_.proteins(match.protein_set);
    if (proteins.size() > 1) return;
    const auto key = static_cast<std::uint32_t>(match.sequence_key) | 1;
    const auto places = std::span(peptides_).subspan(proteins.front() * enough_, enough_);
    const auto place =
        std::ranges::find_if(places, [&](std::uint32_t held) { return held == 0 || held == key; });
    if (place != places.end()) *place = key;
}

bool CloseOut::is_closed(ProteinSetId set) const noexcept {
    return std::ranges::all_of(
        index_.proteins(set), [&](ProteinId protein) { return peptides_[(protein + 1) * enough_ - 1] != 0; });
}

bool CloseOut::is_plain(const Peptide& peptide) const noexcept {
    const Alphabet& alphabet = index_.alphabet();
    const auto is_cut = [&](ResidueCode a, ResidueCode b) {
        return index_.space().enzyme.cuts_between(alphabet[a].letter, alphabet[b].letter);
    };
    return std::ranges::none_of(peptide,
                                [&](ResidueCode code) { return alphabet[code].variable_mods > 0; }) &&
           std::ranges::adjacent_find(peptide, is_cut) == peptide.end();
}

bool CloseOut::covers(Mass measured, RunTime time_s) const noexcept {
    constexpr Tolerance reach = Tolerance::ppm(3);
    constexpr float reach_in_scatters = 1.5F;
    constexpr std::uint32_t most_blocks = 32;
    const RetentionModel& retention = model_.retention;
    const Mass mass = model_.precursor.corrected(measured);
    if (retention.gradient.empty() || retention.trust < 1 || mass > max_peptide_mass) return false;
    const BlockRange blocks = index_.blocks_between(to_fixed(mass - water_mass - reach.at(mass)),
                                                    to_fixed(mass - water_mass + reach.at(mass)));
    const auto end = std::min<std::uint64_t>(std::min(blocks.end, blocks.begin + most_blocks) * block_lanes,
                                             index_.form_count());
    for (FormId form = blocks.begin * block_lanes; form < end; ++form) {
        if (index_.tag(form).unspecific_ends > 0 || !is_closed(index_.tag(form).protein_set)) continue;
        const Peptide peptide = index_.form(form);
        if (std::abs(index_.alphabet().mass(peptide) - mass) > reach.at(mass) || !is_plain(peptide)) continue;
        const float excess =
            retention.excess_hydrophobicity(RetentionModel::terms_of(peptide, index_.alphabet()), time_s);
        if (std::abs(excess - retention.right.centre) <= reach_in_scatters * retention.right.scale)
            return true;
    }
    return false;
}

}  // namespace ionpilot

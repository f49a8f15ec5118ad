#include "acquisition/adaptive/seen_proteins.h"

#include <algorithm>
#include <cmath>

#include "chemistry/mass.h"
#include "scoring/fast_math.h"

namespace ionpilot {

SeenProteins::SeenProteins(const PeptideIndex& index)
    : index_(index), keys_(index.protein_count() * most_peptides), counts_(index.protein_count()) {}

void SeenProteins::add(const Match& match, const RunModel& model) noexcept {
    model_ = model;
    const float error_ppm = std::abs(match.precursor_error_ppm - model.precursor.offset_ppm);
    if (match.precursor_was_measured())
        mean_error_ppm_ += (std::clamp(error_ppm, 0.2F, 5.0F) - mean_error_ppm_) / 100;

    const auto proteins = index_.proteins(match.protein_set);
    if (proteins.size() > 1) return;
    std::uint8_t& count = counts_[proteins.front()];
    const auto places = std::span(keys_).subspan(std::size_t{proteins.front()} * most_peptides);
    const auto key = static_cast<std::uint32_t>(match.sequence_key);
    if (count < most_peptides && std::ranges::count(places.first(count), key) == 0) places[count++] = key;
}

template <typename Visit>
std::size_t SeenProteins::for_each_form_near(Mass mass, Tolerance reach, const Visit& visit) const noexcept {
    constexpr std::uint32_t most_blocks = 32;
    if (mass > max_peptide_mass) return 0;
    const BlockRange blocks = index_.blocks_between(fixed_residue_mass(mass - reach.at(mass)),
                                                    fixed_residue_mass(mass + reach.at(mass)));
    const auto end = std::min<std::uint64_t>(std::min(blocks.end, blocks.begin + most_blocks) * block_lanes,
                                             index_.form_count());
    std::size_t visited = 0;
    for (FormId form = blocks.begin * block_lanes; form < end; ++form) {
        if (index_.tag(form).unspecific_ends > 0) continue;
        visit(form);
        ++visited;
    }
    return visited;
}

std::pair<int, int> SeenProteins::peptides_of(ProteinSetId set) const noexcept {
    std::pair<int, int> range{most_peptides, 0};
    for (const ProteinId protein : index_.proteins(set)) {
        range = {std::min<int>(range.first, counts_[protein]), std::max<int>(range.second, counts_[protein])};
    }
    return range;
}

int SeenProteins::irregularities(const Peptide& peptide) const noexcept {
    const Alphabet& alphabet = index_.alphabet();
    int count = 0;
    for (std::size_t i = 0; i < peptide.size(); ++i) {
        count += alphabet[peptide[i]].variable_mods;
        if (i > 0 &&
            index_.space().enzyme.cuts_between(alphabet[peptide[i - 1]].letter, alphabet[peptide[i]].letter))
            ++count;
    }
    return count;
}

bool SeenProteins::closes_out(Mass measured, RunTime time_s, int enough) const noexcept {
    constexpr Tolerance reach = Tolerance::ppm(3);
    constexpr float reach_in_scatters = 1.5F;
    const RetentionModel& retention = model_.retention;
    if (retention.gradient.empty() || retention.trust < 1) return false;
    const Mass mass = model_.precursor.corrected(measured);
    bool found = false;
    for_each_form_near(mass, reach, [&](FormId form) {
        if (found || peptides_of(index_.tag(form).protein_set).first < enough) return;
        const Peptide peptide = index_.form(form);
        if (std::abs(index_.alphabet().mass(peptide) - mass) > reach.at(mass) || irregularities(peptide) > 0)
            return;
        const float excess =
            retention.excess_hydrophobicity(RetentionModel::terms_of(peptide, index_.alphabet()), time_s);
        found = std::abs(excess - retention.right.centre) <= reach_in_scatters * retention.right.scale;
    });
    return found;
}

float SeenProteins::expectation(Mass measured, RunTime time_s) const noexcept {
    constexpr float log_rarity_of_an_irregularity = 1.5F;
    constexpr float reach_in_errors = 3;
    // How much likelier a fitting peptide of a seen protein is to be the precursor than any other form is.
    constexpr float odds = 300;
    const Tolerance reach = Tolerance::ppm(reach_in_errors * mean_error_ppm_);
    const Mass mass = model_.precursor.corrected(measured);
    float weight = 0;
    const std::size_t forms = for_each_form_near(mass, reach, [&](FormId form) {
        const auto peptides = static_cast<float>(peptides_of(index_.tag(form).protein_set).second);
        if (peptides == 0) return;
        const Peptide peptide = index_.form(form);
        const auto error =
            static_cast<float>(std::abs(index_.alphabet().mass(peptide) - mass) / reach.at(mass));
        if (error > 1) return;
        weight += peptides / (peptides + 1) *
                  fast_exp(-reach_in_errors * error -
                           log_rarity_of_an_irregularity * static_cast<float>(irregularities(peptide)) -
                           model_.retention.error(peptide, index_.alphabet(), time_s));
    });
    return std::min(fast_log(1 + odds * weight / static_cast<float>(forms + block_lanes)), 4.0F);
}

}  // namespace ionpilot

#include "crosslink/chain_screen.h"

#include <algorithm>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

constexpr int screen_cell_shift = fixed_mass_bits - 6;  ///< Cells of 1/64 Da.
/// What a bond is expected to gain by chance, so that long peptides have no advantage.
constexpr int screen_bond_cost = 1;

std::size_t screen_cell(FixedMass mass) noexcept {
    return static_cast<std::size_t>(mass >> screen_cell_shift);
}

}  // namespace

ChainScreen::ChainScreen(const LinkablePeptides& peptides, const Alphabet& alphabet)
    : peptides_(peptides), masses_(code_masses(alphabet)), scores_(peptides.all().size()) {
    if (const Linker::Stubs& stubs = peptides.linker().stubs; !stubs.empty()) {
        short_stub_ = to_fixed(std::ranges::min(stubs));
        long_stub_ = to_fixed(std::ranges::max(stubs));
    }
    evidence_.resize(screen_cell(to_fixed(peptides.all().back().mass + 1) + long_stub_) + 1);
}

template <typename Mark>
void ChainScreen::for_each_cell(const Spectrum& spectrum, Charge charge, const Mark& mark) const noexcept {
    const Mass heaviest = from_fixed(static_cast<std::int64_t>(evidence_.size() - 1) << screen_cell_shift);
    for (std::size_t peak = 0; peak < spectrum.size(); ++peak) {
        const Charge shown = spectrum.charge()[peak];
        const float mz = spectrum.mz()[peak];
        const Charge most = shown > 0 ? shown : std::clamp(charge - 1, 1, 3);
        for (Charge z = std::max(shown, 1); z <= most; ++z) {
            const Mass mass = neutral_mass(mz, z);
            const Mass reach = 0.75 * z * spectrum.tolerance_at(mz);
            if (mass + reach > heaviest) break;
            const float weight = (16 - 1.8F * spectrum.log_rank()[peak]) * (z > 1 && shown == 0 ? 0.6F : 1);
            for (std::size_t cell = screen_cell(to_fixed(std::max(mass - reach, 0.0)));
                 cell <= screen_cell(to_fixed(mass + reach)); ++cell)
                mark(cell, static_cast<std::uint8_t>(weight));
        }
    }
}

void ChainScreen::run(const Spectrum& spectrum, Charge charge, Mass heaviest) noexcept {
    for_each_cell(spectrum, charge, [&](std::size_t cell, std::uint8_t weight) {
        evidence_[cell] = std::max(evidence_[cell], weight);
    });
    std::size_t i = 0;
    for (const Linkable& peptide : peptides_.between(0, heaviest))
        scores_[i++] = static_cast<std::int16_t>(
            std::max(0, long_stub_ > 0 ? screen<true>(peptide) : screen<false>(peptide)));
    for_each_cell(spectrum, charge, [&](std::size_t cell, std::uint8_t /*weight*/) { evidence_[cell] = 0; });
}

/// Before the site a bond gives a plain b ion, and after it a plain y ion. The other side has the link, and
/// can be placed only if that breaks.
template <bool Cleavable>
int ChainScreen::screen(const Linkable& peptide) const noexcept {
    const auto plain = [&](FixedMass mass) -> int { return evidence_[screen_cell(mass)]; };
    const auto with_a_stub = [&](FixedMass mass) {
        return Cleavable ? plain(mass + short_stub_) + plain(mass + long_stub_) : 0;
    };
    const std::span<const ResidueCode> residues = peptides_.residues(peptide);
    const FixedMass whole = to_fixed(peptide.mass);
    FixedMass b = 0;
    int if_site_is_first = 0;
    int gain_by_moving_it = 0;
    int best_gain = (peptide.sites & 1) != 0 ? 0 : -10'000;
    for (std::size_t bond = 0; bond + 1 < residues.size(); ++bond) {
        b += masses_[residues[bond]];
        const int after_the_site = plain(whole - b) + with_a_stub(b) / 2;
        const int before_the_site = plain(b) + with_a_stub(whole - b) / 2;
        if_site_is_first += after_the_site - screen_bond_cost;
        gain_by_moving_it += before_the_site - after_the_site;
        if ((peptide.sites >> (bond + 1) & 1) != 0) best_gain = std::max(best_gain, gain_by_moving_it);
    }
    return if_site_is_first + best_gain + with_a_stub(whole);
}

}  // namespace ionpilot

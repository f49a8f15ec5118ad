#include "coelution/precursor_guesser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "chemistry/mass.h"
#include "scoring/resolution.h"
#include "search/library_sweep.h"
#include "search/sweep.h"

namespace ionpilot {
namespace {

constexpr std::array<Charge, 2> guessed_charges{2, 3};
constexpr std::size_t guessed_forms = 24;
constexpr std::size_t guessed_library_spectra = 12;
/// Less than a whole sweep's, since a bond has only one of its two ions to speak for it.
constexpr int c_terminal_bond_cost = 1;

std::pair<FixedMass, FixedMass> residue_mass_range(MzRange window, Charge charge) noexcept {
    return {fixed_residue_mass(neutral_mass(window.low, charge)),
            fixed_residue_mass(neutral_mass(window.high, charge))};
}

/// A candidate's `hypothesis` is its charge.
void add_guesses(const Shortlist& shortlist, const MassCalibration& calibration,
                 Hypotheses& guesses) noexcept {
    constexpr Mz same_guess = 0.002;
    for (const Candidate& candidate : shortlist.candidates()) {
        const Charge charge = candidate.hypothesis;
        const Mz mz = mz_of(from_fixed(candidate.mass) + water_mass, charge) / calibration.corrected(1);
        const auto repeats = [&](const Hypothesis& other) {
            return other.charge == charge && std::abs(other.mono_mz - mz) < same_guess;
        };
        if (std::ranges::none_of(guesses.all, repeats))
            guesses.all.push_back({.mono_mz = mz, .charge = charge, .targeted = false, .measured = false});
    }
}

}  // namespace

std::uint64_t PrecursorGuesser::work(MzRange window) const noexcept {
    constexpr std::uint64_t forms_for_a_library_spectrum = 8;
    std::uint64_t forms = 0;
    for (const Charge charge : guessed_charges) {
        const auto [low, high] = residue_mass_range(window, charge);
        if (index_.form_count() > 0) {
            const BlockRange blocks = index_.blocks_between(low, high);
            forms += std::uint64_t{blocks.end - blocks.begin} * block_lanes;
        }
        if (index_.library() != nullptr)
            forms += forms_for_a_library_spectrum * index_.library()->between(low, high).size();
    }
    return forms;
}

void PrecursorGuesser::guess(const Scan& scan, Tolerance fragment_tolerance, MzRange window,
                             const RunModel& model, Hypotheses& guesses) noexcept {
    guesses.all.clear();
    guesses.likely = 0;
    spectrum_.prepare(scan, fragment_tolerance, model.fragments(is_low_resolution(fragment_tolerance)),
                      {&window, 1});
    if (spectrum_.size() == 0) return;
    forms_.reset(guessed_forms);
    library_spectra_.reset(guessed_library_spectra);
    if (index_.form_count() > 0) evidence_.load(spectrum_);
    for (const Charge charge : guessed_charges) {
        const auto [low, high] = residue_mass_range(window, charge);
        const auto label = static_cast<std::uint8_t>(charge);
        if (index_.form_count() > 0) {
            evidence_.fold_c_terminal(charge);
            run_sweep({.index = index_,
                       .low = low,
                       .high = high,
                       .evidence = evidence_.cells(),
                       .cell_shift = evidence_.cell_shift(),
                       .bond_cost = c_terminal_bond_cost,
                       .hypothesis = label},
                      forms_);
        }
        if (index_.library() != nullptr)
            offer_library_spectra({index_, index_.library()->between(low, high), charge, label}, spectrum_,
                                  library_spectra_);
    }
    add_guesses(library_spectra_, model.precursor, guesses);
    add_guesses(forms_, model.precursor, guesses);
    guesses.likely = guesses.all.size();
}

}  // namespace ionpilot

#include "library/stated_precursor.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "chemistry/mass.h"
#include "chemistry/modification.h"
#include "chemistry/residue.h"

namespace ionpilot {
namespace {

/// Allows for rounding.
constexpr Mz calculated_mz_tolerance = 0.06;
/// Allows for an ion trap, an average mass or another isotope.
constexpr Mz measured_mz_tolerance = 2.5;

using FixedModifications = std::vector<Modification>;

/// What a library may leave unwritten: nothing, Carbamidomethyl, or a label with or without it.
std::span<const FixedModifications> implicit_modifications() {
    static const std::vector<FixedModifications> all = [] {
        const Modification alkylation = Modification::parse("Carbamidomethyl@C");
        std::vector<FixedModifications> sets{{}, {alkylation}};
        for (const auto& [one, other] :
             {std::pair{"TMT6plex@K", "TMT6plex@N-term"}, std::pair{"TMTpro@K", "TMTpro@N-term"},
              std::pair{"Label:13C(6)15N(2)@K", "Label:13C(6)15N(4)@R"}}) {
            sets.push_back({Modification::parse(one), Modification::parse(other), alkylation});
        }
        return sets;
    }();
    return all;
}

/// Those that `fixed` puts where the entry has none.
std::vector<PlacedModification> unwritten_modifications(const LibraryEntry& entry,
                                                        const FixedModifications& fixed) {
    std::vector<PlacedModification> added;
    const auto add = [&](int position, const Modification& modification) {
        if (std::ranges::count(entry.modifications, position, &PlacedModification::position) == 0)
            added.push_back({position, modification.name, modification.mass});
    };
    for (const Modification& modification : fixed) {
        if (modification.site == Modification::Site::peptide_n_term) {
            add(PlacedModification::n_terminus, modification);
            continue;
        }
        for (std::size_t i = 0; i < entry.sequence.size(); ++i)
            if (modification.fits(entry.sequence[i])) add(static_cast<int>(i), modification);
    }
    return added;
}

Mass summed_mass(std::span<const PlacedModification> modifications) noexcept {
    Mass sum = 0;
    for (const PlacedModification& modification : modifications) sum += modification.mass;
    return sum;
}

/// Completes the entry with the first of `sets` that brings it to the m/z, and says whether any does.
bool complete_to_fit(Mz stated, Mz tolerance, std::span<const FixedModifications> sets, LibraryEntry& entry) {
    constexpr double highest_inferred_charge = 10;
    const Mass written = modified_mass(entry);
    for (const FixedModifications& fixed : sets) {
        const std::vector<PlacedModification> added = unwritten_modifications(entry, fixed);
        const Mass mass = written + summed_mass(added);
        const Charge charge =
            entry.charge > 0
                ? entry.charge
                : static_cast<Charge>(std::clamp(std::round(mass / stated), 1.0, highest_inferred_charge));
        if (std::abs(mz_of(mass, charge) - stated) > tolerance) continue;
        entry.charge = charge;
        entry.modifications.insert(entry.modifications.end(), added.begin(), added.end());
        std::ranges::sort(entry.modifications, {}, &PlacedModification::position);
        return true;
    }
    return false;
}

}  // namespace

Mass modified_mass(const LibraryEntry& entry) noexcept {
    return peptide_mass(entry.sequence) + summed_mass(entry.modifications);
}

std::optional<Mass> exact_stated_mass(const EntryDraft& draft) noexcept {
    const Mz mz = draft.calculated_mz.value_or(0);
    const bool rounded = std::abs(100 * mz - std::round(100 * mz)) < 1e-6;
    return mz <= 0 || draft.charge == 0 || rounded ? std::nullopt
                                                   : std::optional(neutral_mass(mz, draft.charge));
}

bool settle_precursor(const EntryDraft& draft, LibraryEntry& entry) {
    entry.charge = draft.charge;
    if (modified_mass(entry) <= 0) throw UnusableEntry("a peptide that has no mass left", draft.peptide);
    const bool calculated = draft.calculated_mz > 0.0;
    const Mz stated = calculated ? draft.calculated_mz.value_or(0) : draft.measured_mz.value_or(0);
    if (stated <= 0) {
        if (entry.charge == 0)
            throw UnusableEntry("an entry with neither a charge nor an m/z", draft.peptide);
        return false;
    }
    const std::size_t written = entry.modifications.size();
    const std::span<const FixedModifications> sets = implicit_modifications();
    // A rough m/z is no evidence of a label.
    if (!complete_to_fit(stated, calculated_mz_tolerance, sets, entry) &&
        (calculated || !complete_to_fit(stated, measured_mz_tolerance, sets.first(2), entry))) {
        throw UnusableEntry("an entry whose precursor m/z contradicts its peptide",
                            fmt::format("{:.40} at {:.4f}", draft.peptide, stated));
    }
    return entry.modifications.size() > written;
}

}  // namespace ionpilot

#pragma once

#include <array>

#include "chemistry/alphabet.h"
#include "scoring/ion_matching.h"

namespace ionpilot {

/// Where a peptide's ions lie after collisions.
class PeptideIons {
public:
    PeptideIons(const Peptide& peptide, const Alphabet& alphabet) noexcept {
        for (std::size_t i = 0; i < peptide.size(); ++i) prefixes_[i] = whole_ += alphabet[peptide[i]].mass;
    }

    [[nodiscard]] const IonChannel& channel(IonId ion) const noexcept {
        return model_.channels[channel_of(ion)];
    }

    /// The peptide has that bond.
    [[nodiscard]] Mz mz(IonId ion) const noexcept {
        const Mass prefix = prefixes_[bond_of(ion)];
        const std::size_t kind = channel_of(ion);
        return model_.prefix_factor[kind] * prefix + model_.suffix_factor[kind] * (whole_ - prefix) +
               model_.mz_offset[kind];
    }

private:
    const FragmentModel& model_ = FragmentModel::of(Activation::hcd);
    std::array<Mass, max_peptide_length> prefixes_;
    Mass whole_ = 0;
};

}  // namespace ionpilot

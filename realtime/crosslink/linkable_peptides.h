#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "chemistry/linker.h"
#include "chemistry/protein.h"
#include "index/peptide_index.h"

namespace ionpilot {

/// One modified form, or its decoy, that has somewhere to be linked.
struct Linkable {
    Mass mass = 0;
    std::uint64_t sites = 0;  ///< Bit i is set if residue i can carry the linker.
    std::uint32_t first_residue = 0;
    ProteinSetId protein_set = 0;
    std::uint32_t start = 0;  ///< Of the target, in the first protein of the set, from 0.
    std::uint8_t length = 0;
    bool decoy = false;
};

/// The peptides that a linker can join, in order of mass, each target with one decoy. A linked residue is not
/// cut, so they have one more missed cleavage than the search space allows. Read-only once made.
class LinkablePeptides {
public:
    /// A spectrum's time grows in proportion to them.
    static constexpr std::size_t max_size = 4'000'000;

    /// The proteins are those that the index was built from. It is given the sets of them that are needed
    /// here. Throws InputError for too many peptides, or none.
    LinkablePeptides(std::span<const Protein> proteins, const CrosslinkSettings& settings,
                     PeptideIndex& index);

    [[nodiscard]] const Linker& linker() const noexcept { return linker_; }
    [[nodiscard]] std::size_t protein_count() const noexcept { return protein_count_; }
    [[nodiscard]] std::span<const Linkable> all() const noexcept { return peptides_; }
    [[nodiscard]] std::span<const Linkable> between(Mass low, Mass high) const noexcept;
    [[nodiscard]] std::span<const ResidueCode> residues(const Linkable& peptide) const noexcept {
        return std::span(residues_).subspan(peptide.first_residue, peptide.length);
    }
    [[nodiscard]] Peptide form(const Linkable& peptide) const noexcept;

private:
    void add(Linkable peptide, const Peptide& form);

    Linker linker_;
    std::size_t protein_count_ = 0;
    std::vector<Linkable> peptides_;
    std::vector<ResidueCode> residues_;
};

}  // namespace ionpilot

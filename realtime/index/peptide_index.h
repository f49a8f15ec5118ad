#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "chemistry/alphabet.h"
#include "index/search_space.h"

namespace ionpilot {

using ProteinId = std::uint32_t;
/// Names the set of proteins that a peptide occurs in.
using ProteinSetId = std::uint32_t;

/// Every form of a search space in order of mass. A read-only view, so any number of threads may share one.
class PeptideIndex {
public:
    /// `bytes` came from build_index for `space`, are aligned to 64 and outlive this object.
    /// Throws InputError if they are cut short, damaged or made for another space.
    PeptideIndex(std::span<const std::byte> bytes, const SearchSpace& space);

    [[nodiscard]] const Alphabet& alphabet() const noexcept;
    [[nodiscard]] std::uint64_t peptide_count() const noexcept;  ///< Distinct target sequences.
    [[nodiscard]] std::uint64_t form_count() const noexcept;     ///< Target forms.
    /// The m of D / (m T).
    [[nodiscard]] int decoys_per_target() const noexcept;

    /// Targets only. A decoy peptide belongs to the decoy twins of its target's proteins.
    [[nodiscard]] std::size_t protein_count() const noexcept;
    [[nodiscard]] std::string_view accession(ProteinId protein) const noexcept;
    [[nodiscard]] std::string_view description(ProteinId protein) const noexcept;
    [[nodiscard]] std::size_t protein_set_count() const noexcept;
    /// Ascending and never empty.
    [[nodiscard]] std::span<const ProteinId> proteins(ProteinSetId set) const noexcept;
    /// Entries of the FASTA that were marked as decoys and set aside in favour of peptide-level ones.
    [[nodiscard]] std::size_t supplied_decoy_count() const noexcept;
};

}  // namespace ionpilot

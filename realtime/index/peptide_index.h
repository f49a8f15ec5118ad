#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "chemistry/alphabet.h"
#include "index/decoy_orders.h"
#include "index/index_layout.h"
#include "index/search_space.h"

namespace ionpilot {

using ProteinId = std::uint32_t;
/// Names the set of proteins that a peptide occurs in.
using ProteinSetId = std::uint32_t;

/// A form's block times `block_lanes`, plus its lane.
using FormId = std::uint32_t;

/// The blocks from `begin` up to `end`.
struct BlockRange {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
};

class LinkablePeptides;
class SpectralLibrary;

/// All that a spectrum can be identified as: every form of a search space in order of mass, and whatever
/// library spectra and linkable peptides have been attached. Any number of threads may share a const one.
class PeptideIndex {
public:
    /// `bytes` came from build_index for `space`, are aligned to 64 and outlive this object.
    /// Throws InputError if they are cut short, damaged or made for another space.
    PeptideIndex(std::span<const std::byte> bytes, const SearchSpace& space);

    /// Without any protein, for libraries alone.
    explicit PeptideIndex(const SearchSpace& space);

    // For what is attached. Nothing that was there changes its number.

    /// See Alphabet::adopt.
    [[nodiscard]] ResidueCode add_residue(char letter, const std::optional<Modification>& side_chain,
                                          const std::optional<Modification>& end);
    [[nodiscard]] ProteinId add_protein(std::string_view accession);
    /// Ascending and not empty.
    [[nodiscard]] ProteinSetId add_protein_set(std::span<const ProteinId> members);
    /// They outlive the index.
    void attach(const SpectralLibrary& library) noexcept { library_ = &library; }
    void attach(const LinkablePeptides& peptides) noexcept { linkable_ = &peptides; }

    // Either may be null.
    [[nodiscard]] const SpectralLibrary* library() const noexcept { return library_; }
    [[nodiscard]] const LinkablePeptides* linkable() const noexcept { return linkable_; }

    [[nodiscard]] const SearchSpace& space() const noexcept { return space_; }
    [[nodiscard]] const Alphabet& alphabet() const noexcept { return alphabet_; }
    [[nodiscard]] const CodeMasses& masses() const noexcept { return masses_; }
    [[nodiscard]] const DecoyOrders& decoy_orders() const noexcept { return decoy_orders_; }
    /// Distinct target sequences.
    [[nodiscard]] std::uint64_t peptide_count() const noexcept { return trailer_.peptides; }
    /// Target forms.
    [[nodiscard]] std::uint64_t form_count() const noexcept { return trailer_.forms; }
    /// The m of D / (m T).
    [[nodiscard]] int decoys_per_target() const noexcept { return space_.decoys_per_target; }

    /// The blocks that hold every form whose residues weigh from `low` to `high`.
    [[nodiscard]] BlockRange blocks_between(FixedMass low, FixedMass high) const noexcept;
    /// Starts to bring the first of these blocks into the cache, and returns at once.
    void prefetch(BlockRange blocks) const noexcept;
    [[nodiscard]] const BlockHead& head(std::uint32_t block) const noexcept {
        return reinterpret_cast<const BlockHead&>(columns_[blocks_[block].column]);
    }
    [[nodiscard]] std::span<const Column> inner_columns(std::uint32_t block) const noexcept {
        return {columns_.data() + blocks_[block].column + head_columns,
                columns_.data() + blocks_[block + 1].column};
    }
    /// Forms are numbered from 0 to `form_count`.
    [[nodiscard]] Peptide form(FormId id) const noexcept;
    [[nodiscard]] FormTag tag(FormId id) const noexcept {
        return head(id / block_lanes).tags[id % block_lanes];
    }

    /// Targets only. A decoy peptide belongs to the decoy twins of its target's proteins.
    [[nodiscard]] std::size_t protein_count() const noexcept { return text_starts_.size() / 2; }
    [[nodiscard]] std::string_view accession(ProteinId protein) const noexcept { return text(2 * protein); }
    [[nodiscard]] std::string_view description(ProteinId protein) const noexcept {
        return text(2 * protein + 1);
    }
    [[nodiscard]] std::size_t protein_set_count() const noexcept { return set_starts_.size() - 1; }
    /// Ascending and never empty.
    [[nodiscard]] std::span<const ProteinId> proteins(ProteinSetId set) const noexcept {
        return set_members_.subspan(set_starts_[set], set_starts_[set + 1] - set_starts_[set]);
    }
    /// Entries of the FASTA that were marked as decoys and set aside in favour of peptide-level ones.
    [[nodiscard]] std::size_t supplied_decoy_count() const noexcept { return trailer_.supplied_decoys; }

private:
    /// The directory has an entry for every 1/16 Da, so that finding a mass takes two or three cache misses.
    static constexpr int directory_shift = fixed_mass_bits - 4;

    [[nodiscard]] std::string_view text(std::size_t i) const noexcept {
        return {text_.data() + text_starts_[i], text_starts_[i + 1] - text_starts_[i]};
    }
    [[nodiscard]] std::uint32_t first_block_from(FixedMass mass) const noexcept;

    /// Copies of the tables of proteins, made when the first is added to.
    struct OwnTables;
    OwnTables& own_tables();

    SearchSpace space_;
    Alphabet alphabet_;
    CodeMasses masses_;
    DecoyOrders decoy_orders_;
    IndexTrailer trailer_;
    std::span<const Column> columns_;
    std::span<const BlockEntry> blocks_;
    std::span<const std::uint32_t> set_starts_;
    std::span<const ProteinId> set_members_;
    std::span<const std::uint64_t> text_starts_;
    std::span<const char> text_;
    std::vector<std::uint32_t> directory_;
    std::shared_ptr<OwnTables> own_tables_;
    const SpectralLibrary* library_ = nullptr;
    const LinkablePeptides* linkable_ = nullptr;
};

}  // namespace ionpilot

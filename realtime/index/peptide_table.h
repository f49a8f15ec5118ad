#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "chemistry/protein.h"
#include "index/decoy_orders.h"
#include "index/digest.h"
#include "index/forms.h"
#include "index/index_layout.h"

namespace ionpilot {

/// Finds the peptides of a protein that have, or through a variable modification may have, a mass in range.
class PeptideFinder {
public:
    struct Found {
        const DigestProduct& product;
        const Forms& forms;
        FixedMass plain_mass;  ///< Of the residues, with fixed modifications only.
    };

    PeptideFinder(const SearchSpace& space, const Alphabet& alphabet);

    void for_each(const Protein& protein, const std::function<void(const Found&)>& visit);

    /// The most that variable modifications can take from a peptide.
    [[nodiscard]] Mass greatest_loss() const noexcept { return greatest_loss_; }

private:
    const SearchSpace& space_;
    const Alphabet& alphabet_;
    CodeMasses masses_;
    Mass greatest_loss_ = 0;
    Mass greatest_gain_ = 0;
    std::vector<DigestProduct> products_;
};

/// The distinct peptides of a digest, with I the same as L.
class PeptideTable {
    struct Occurrence {
        FixedMass mass;
        std::uint32_t hash;
        std::uint32_t protein;
        std::uint32_t start : 21;
        std::uint32_t length : 7;
        std::uint32_t unspecific_ends : 2;
        std::uint32_t starts_protein : 1;
        std::uint32_t ends_protein : 1;
    };

public:
    static constexpr std::size_t bytes_per_occurrence = sizeof(Occurrence);
    static constexpr std::size_t max_protein_length = 1 << 21;

    struct Entry {
        std::string_view sequence;  ///< As the first protein that has it spells it.
        FixedMass plain_mass;
        bool starts_protein;  ///< In any of its proteins.
        bool ends_protein;
        FormTag tag;
        double share_visited;  ///< Of the table, from 0 to 1.
    };

    /// Throws InputError for a protein over the greatest length.
    PeptideTable(std::span<const Protein* const> proteins, PeptideFinder& finder,
                 std::size_t expected_occurrences);

    /// Visits the peptides in order of mass, numbering each set of proteins as it first appears. Call it
    /// once.
    void for_each(const DecoyOrders& orders, const std::function<void(const Entry&)>& visit);

    /// Where each set starts in `set_members`, and then where the last one ends.
    [[nodiscard]] std::span<const std::uint32_t> set_starts() const noexcept { return set_starts_; }
    [[nodiscard]] std::span<const std::uint32_t> set_members() const noexcept { return set_members_; }

private:
    [[nodiscard]] std::string_view sequence(const Occurrence& occurrence) const noexcept;
    [[nodiscard]] int compare(const Occurrence& a, const Occurrence& b) const noexcept;
    [[nodiscard]] Entry merge(std::span<const Occurrence> same_peptide);
    [[nodiscard]] static std::uint32_t void_decoys(std::string_view target,
                                                   std::span<const Occurrence> same_mass,
                                                   const DecoyOrders& orders) noexcept;

    std::span<const Protein* const> proteins_;
    std::vector<Occurrence> occurrences_;
    std::vector<std::uint32_t> set_starts_{0};
    std::vector<std::uint32_t> set_members_;
    std::map<std::vector<std::uint32_t>, std::uint32_t> shared_sets_;
};

}  // namespace ionpilot

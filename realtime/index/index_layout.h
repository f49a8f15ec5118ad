#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/units.h"
#include "chemistry/alphabet.h"
#include "chemistry/mass.h"
#include "index/search_space.h"

/// The bytes of an index: blocks of forms in order of mass, the tables listed in `Section`, and a Trailer.
namespace ionpilot {

/// A sum of residue masses in units of 2^-17 Da. Integer sums are exact, so forms sort, and the kernel adds,
/// the same way on every CPU. Rounding costs less than 0.1 ppm.
using FixedMass = std::int32_t;
inline constexpr int fixed_mass_bits = 17;

[[nodiscard]] inline FixedMass to_fixed(Mass mass) noexcept {
    return static_cast<FixedMass>(std::llrint(mass * (1 << fixed_mass_bits)));
}

[[nodiscard]] constexpr Mass from_fixed(std::int64_t mass) noexcept {
    return static_cast<Mass>(mass) / (1 << fixed_mass_bits);
}

/// What the residues of a peptide weigh, or the nearest that an index could hold.
[[nodiscard]] inline FixedMass fixed_residue_mass(Mass peptide) noexcept {
    return to_fixed(std::clamp(peptide - water_mass, 0.0, max_peptide_mass));
}

using CodeMasses = std::array<FixedMass, 256>;
[[nodiscard]] CodeMasses code_masses(const Alphabet& alphabet);

inline constexpr std::size_t block_lanes = 16;

/// One residue of each form in a block.
using Column = std::array<ResidueCode, block_lanes>;

/// What a search needs to know of a form besides its residues.
struct FormTag {
    std::uint32_t protein_set : 26;
    std::uint32_t unspecific_ends : 2;
    std::uint32_t void_decoys : 4;  ///< Bit k - 1 is set when decoy k would spell some target.
};

/// Sixteen forms side by side, so that one vector load gives a residue of each. Columns for the residues
/// between the ends follow, from the C-terminal side. Shorter forms and unused lanes are padded with zeros.
struct BlockHead {
    std::array<FormTag, block_lanes> tags;
    Column last;
    Column first;
};
inline constexpr std::size_t head_columns = sizeof(BlockHead) / sizeof(Column);

/// A closing entry follows the last block's, so a block always ends where the next entry starts.
struct BlockEntry {
    FixedMass lightest;
    std::uint32_t column;
};

enum class Section : std::uint8_t { columns, blocks, set_starts, set_members, text_starts, text };
inline constexpr std::size_t section_count = 6;
inline constexpr std::size_t section_alignment = 64;

/// At the end, because an index is written as a stream.
struct IndexTrailer {
    std::array<std::uint64_t, section_count> section_bytes;
    std::uint64_t peptides;
    std::uint64_t forms;
    std::uint64_t supplied_decoys;
    std::uint64_t identity;  ///< See index_identity.
    std::array<std::uint64_t, 5> unused;
    std::uint64_t checksum;  ///< Of everything else, with this field as zero.
};
static_assert(sizeof(IndexTrailer) % section_alignment == 0);

struct SearchSpace;
/// A hash of the space and the format's version.
[[nodiscard]] std::uint64_t index_identity(const SearchSpace& space);

/// Notices any one damaged word, at about the speed of reading memory.
class IndexChecksum {
public:
    /// The size is a multiple of `section_alignment`.
    void add(std::span<const std::byte> bytes) noexcept;
    [[nodiscard]] std::uint64_t value() const noexcept;

private:
    std::array<std::uint64_t, section_alignment / 8> lanes_{};
};

}  // namespace ionpilot

#include "index/peptide_index.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/input_error.h"

namespace ionpilot {
namespace {

IndexTrailer checked_trailer(std::span<const std::byte> bytes, const SearchSpace& space) {
    IndexTrailer trailer{};
    if (bytes.size() < sizeof trailer || bytes.size() % section_alignment != 0) {
        throw InputError("the peptide index is cut short");
    }
    std::memcpy(&trailer, bytes.last(sizeof trailer).data(), sizeof trailer);
    const std::uint64_t stated = std::exchange(trailer.checksum, 0);
    IndexChecksum checksum;
    checksum.add(bytes.first(bytes.size() - sizeof trailer));
    checksum.add(std::as_bytes(std::span(&trailer, 1)));
    if (checksum.value() != stated) throw InputError("the peptide index is damaged or cut short");
    if (trailer.identity != index_identity(space)) {
        throw InputError("the peptide index was made for another search space or by another version");
    }
    return trailer;
}

}  // namespace

PeptideIndex::PeptideIndex(std::span<const std::byte> bytes, const SearchSpace& space)
    : space_(space),
      alphabet_(space.fixed_mods, space.variable_mods),
      masses_(code_masses(alphabet_)),
      decoy_orders_(space.decoys, space.decoys_per_target),
      trailer_(checked_trailer(bytes, space)) {
    const std::byte* next = bytes.data();
    const auto take = [&]<typename T>(Section section, std::span<const T>& values) {
        const std::size_t size = trailer_.section_bytes[static_cast<std::size_t>(section)];
        values = {reinterpret_cast<const T*>(next), size / sizeof(T)};
        next += (size + section_alignment - 1) / section_alignment * section_alignment;
    };
    take(Section::columns, columns_);
    take(Section::blocks, blocks_);
    take(Section::set_starts, set_starts_);
    take(Section::set_members, set_members_);
    take(Section::text_starts, text_starts_);
    take(Section::text, text_);

    const auto block_count = static_cast<std::uint32_t>(blocks_.size() - 1);
    for (std::uint32_t block = 0; block < block_count; ++block) {
        directory_.resize(static_cast<std::size_t>(blocks_[block].lightest >> directory_shift) + 1, block);
    }
    directory_.push_back(block_count);
}

PeptideIndex::PeptideIndex(const SearchSpace& space)
    : space_(space),
      alphabet_(space.fixed_mods, space.variable_mods),
      masses_(code_masses(alphabet_)),
      decoy_orders_(space.decoys, space.decoys_per_target),
      trailer_(),
      directory_{0} {
    static constexpr BlockEntry closing_entry{};
    static constexpr std::uint32_t first_set_start = 0;
    static constexpr std::uint64_t first_text_start = 0;
    blocks_ = {&closing_entry, 1};
    set_starts_ = {&first_set_start, 1};
    text_starts_ = {&first_text_start, 1};
}

struct PeptideIndex::OwnTables {
    std::vector<std::uint32_t> set_starts;
    std::vector<ProteinId> set_members;
    std::vector<std::uint64_t> text_starts;
    std::vector<char> text;
};

PeptideIndex::OwnTables& PeptideIndex::own_tables() {
    const auto copy = [](auto values) { return std::vector(values.begin(), values.end()); };
    if (!own_tables_)
        own_tables_ = std::make_shared<OwnTables>(
            OwnTables{copy(set_starts_), copy(set_members_), copy(text_starts_), copy(text_)});
    return *own_tables_;
}

ResidueCode PeptideIndex::add_residue(char letter, const std::optional<Modification>& side_chain,
                                      const std::optional<Modification>& end) {
    const ResidueCode code = alphabet_.adopt(letter, side_chain, end);
    if (code != 0) masses_[code] = to_fixed(alphabet_[code].mass);
    return code;
}

ProteinId PeptideIndex::add_protein(std::string_view accession) {
    OwnTables& own = own_tables();
    own.text.insert(own.text.end(), accession.begin(), accession.end());
    own.text_starts.insert(own.text_starts.end(), 2, own.text.size());
    text_ = own.text;
    text_starts_ = own.text_starts;
    return static_cast<ProteinId>(protein_count() - 1);
}

ProteinSetId PeptideIndex::add_protein_set(std::span<const ProteinId> members) {
    OwnTables& own = own_tables();
    own.set_members.insert(own.set_members.end(), members.begin(), members.end());
    own.set_starts.push_back(static_cast<std::uint32_t>(own.set_members.size()));
    set_members_ = own.set_members;
    set_starts_ = own.set_starts;
    return static_cast<ProteinSetId>(protein_set_count() - 1);
}

std::uint32_t PeptideIndex::first_block_from(FixedMass mass) const noexcept {
    const auto cell = static_cast<std::size_t>(std::max(mass, 0) >> directory_shift);
    if (cell + 1 >= directory_.size()) return directory_.back();
    const auto found =
        std::ranges::lower_bound(blocks_.begin() + directory_[cell], blocks_.begin() + directory_[cell + 1],
                                 mass, {}, &BlockEntry::lightest);
    return static_cast<std::uint32_t>(found - blocks_.begin());
}

BlockRange PeptideIndex::blocks_between(FixedMass low, FixedMass high) const noexcept {
    return {std::max(first_block_from(low), 1U) - 1, first_block_from(high + 1)};
}

void PeptideIndex::prefetch(BlockRange blocks) const noexcept {
    constexpr std::size_t columns_per_line = 64 / sizeof(Column);
    constexpr std::size_t most_lines = 16;
    const std::size_t first = blocks_[blocks.begin].column;
    const std::size_t end =
        std::min<std::size_t>(blocks_[blocks.end].column, first + most_lines * columns_per_line);
    for (std::size_t column = first; column < end; column += columns_per_line)
        __builtin_prefetch(&columns_[column]);
}

Peptide PeptideIndex::form(FormId id) const noexcept {
    const std::uint32_t block = id / block_lanes;
    const std::size_t lane = id % block_lanes;
    const auto inner = inner_columns(block);
    Peptide peptide;
    peptide.resize(max_peptide_length);
    peptide[0] = head(block).first[lane];
    std::size_t length = 1;
    for (std::size_t step = inner.size(); step-- > 0;) {
        peptide[length] = inner[step][lane];
        length += inner[step][lane] != 0 ? 1 : 0;
    }
    peptide[length] = head(block).last[lane];
    peptide.resize(length + 1);
    return peptide;
}

}  // namespace ionpilot

#include "index/peptide_table.h"

#include <algorithm>

#include <fmt/core.h>

#include "base/input_error.h"
#include "chemistry/mass.h"
#include "chemistry/residue.h"

namespace ionpilot {
namespace {

template <typename Letters>
std::uint32_t short_hash(const Letters& letters) {
    SequenceHash hash;
    for (const char letter : letters) hash.add(letter);
    return static_cast<std::uint32_t>(hash.value());
}

}  // namespace

PeptideFinder::PeptideFinder(const SearchSpace& space, const Alphabet& alphabet)
    : space_(space), alphabet_(alphabet), masses_(code_masses(alphabet)) {
    using Place = Alphabet::Place;
    for (const char letter : residue_letters) {
        for (const Place place :
             {Place::first, Place::first_in_protein, Place::last, Place::last_in_protein}) {
            const auto choices = alphabet.choices(letter, place);
            for (const ResidueCode code : choices) {
                const Mass shift =
                    space.max_variable_mods * (alphabet[code].mass - alphabet[choices[0]].mass);
                greatest_gain_ = std::max(greatest_gain_, shift);
                greatest_loss_ = std::max(greatest_loss_, -shift);
            }
        }
    }
}

void PeptideFinder::for_each(const Protein& protein, const std::function<void(const Found&)>& visit) {
    constexpr Mass heaviest_representable = 16'000;
    const Mass lightest = space_.min_mass - greatest_gain_;
    const Mass heaviest = std::min(space_.max_mass + greatest_loss_, heaviest_representable);
    digest(protein.sequence, space_, products_);
    for (const DigestProduct& product : products_) {
        const Forms forms(alphabet_, std::string_view(protein.sequence).substr(product.start, product.length),
                          product.starts_protein, product.ends_protein);
        std::int64_t sum = 0;
        for (const ResidueCode code : forms.plain()) sum += masses_[code];
        const Mass mass = from_fixed(sum) + water_mass;
        if (lightest <= mass && mass <= heaviest) visit({product, forms, static_cast<FixedMass>(sum)});
    }
}

PeptideTable::PeptideTable(std::span<const Protein* const> proteins, PeptideFinder& finder,
                           std::size_t expected_occurrences)
    : proteins_(proteins) {
    occurrences_.reserve(expected_occurrences);
    for (std::uint32_t id = 0; id < proteins.size(); ++id) {
        const Protein& protein = *proteins[id];
        if (protein.sequence.size() > max_protein_length) {
            throw InputError(fmt::format("protein {} has {} residues and the limit is {}; split it",
                                         protein.accession, protein.sequence.size(), max_protein_length));
        }
        finder.for_each(protein, [&](const PeptideFinder::Found& found) {
            const auto& [start, length, unspecific_ends, starts_protein, ends_protein] = found.product;
            occurrences_.push_back(
                {found.plain_mass, short_hash(std::string_view(protein.sequence).substr(start, length)), id,
                 static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(length),
                 static_cast<std::uint32_t>(unspecific_ends), starts_protein, ends_protein});
        });
        // Set n is protein n alone, which is what most peptides need.
        set_members_.push_back(id);
        set_starts_.push_back(id + 1);
    }
    std::ranges::sort(occurrences_, [this](const Occurrence& a, const Occurrence& b) {
        if (const int order = compare(a, b); order != 0) return order < 0;
        return a.protein != b.protein ? a.protein < b.protein : a.start < b.start;
    });
}

std::string_view PeptideTable::sequence(const Occurrence& occurrence) const noexcept {
    return {proteins_[occurrence.protein]->sequence.data() + occurrence.start, occurrence.length};
}

int PeptideTable::compare(const Occurrence& a, const Occurrence& b) const noexcept {
    if (a.mass != b.mass) return a.mass < b.mass ? -1 : 1;
    if (a.hash != b.hash) return a.hash < b.hash ? -1 : 1;
    const auto less = [](char x, char y) { return fold_isoleucine(x) < fold_isoleucine(y); };
    if (std::ranges::lexicographical_compare(sequence(a), sequence(b), less)) return -1;
    return std::ranges::lexicographical_compare(sequence(b), sequence(a), less) ? 1 : 0;
}

PeptideTable::Entry PeptideTable::merge(std::span<const Occurrence> same_peptide) {
    const Occurrence& first = same_peptide.front();
    Entry entry{sequence(first), first.mass, false, false, {first.protein, first.unspecific_ends, 0}};
    for (const Occurrence& occurrence : same_peptide) {
        entry.starts_protein |= occurrence.starts_protein != 0;
        entry.ends_protein |= occurrence.ends_protein != 0;
        entry.tag.unspecific_ends =
            std::min<std::uint32_t>(entry.tag.unspecific_ends, occurrence.unspecific_ends);
    }
    if (same_peptide.back().protein == first.protein) return entry;

    std::vector<std::uint32_t> members;
    for (const Occurrence& occurrence : same_peptide) {
        if (members.empty() || members.back() != occurrence.protein) members.push_back(occurrence.protein);
    }
    const auto [set, is_new] = shared_sets_.try_emplace(members, set_starts_.size() - 1);
    if (is_new) {
        set_members_.insert(set_members_.end(), members.begin(), members.end());
        set_starts_.push_back(static_cast<std::uint32_t>(set_members_.size()));
    }
    entry.tag.protein_set = set->second;
    if (entry.tag.protein_set != set->second) {
        throw InputError("the proteins share peptides in over 67 million ways; use a less redundant FASTA");
    }
    return entry;
}

/// A decoy has its target's mass, so any target that it spells is among the peptides of that mass.
std::uint32_t PeptideTable::void_decoys(std::string_view target, std::span<const Occurrence> same_mass,
                                        const DecoyOrders& orders) noexcept {
    StaticVector<char, max_peptide_length> letters;
    for (const char letter : target) letters.push_back(letter);
    std::uint32_t bits = 0;
    for (int order = 1; order < orders.count(); ++order) {
        const std::uint32_t hash = short_hash(orders.apply(order, letters));
        if (std::ranges::binary_search(same_mass, hash, {}, &Occurrence::hash)) bits |= 1U << (order - 1);
    }
    return bits;
}

void PeptideTable::for_each(const DecoyOrders& orders, const std::function<void(const Entry&)>& visit) {
    constexpr std::ptrdiff_t prefetch_distance = 12;
    const auto end = occurrences_.cend();
    std::span<const Occurrence> same_mass;
    for (auto first = occurrences_.cbegin(); first != end;) {
        if (end - first > prefetch_distance) __builtin_prefetch(sequence(first[prefetch_distance]).data());
        if (same_mass.empty() || same_mass.front().mass != first->mass) {
            same_mass = {
                first, std::find_if(first, end, [&](const Occurrence& o) { return o.mass != first->mass; })};
        }
        const auto next =
            std::find_if(first + 1, end, [&](const Occurrence& o) { return compare(o, *first) != 0; });
        Entry entry = merge({first, next});
        entry.tag.void_decoys = void_decoys(entry.sequence, same_mass, orders);
        entry.share_visited = 1 - static_cast<double>(end - next) / static_cast<double>(occurrences_.size());
        visit(entry);
        first = next;
    }
}

}  // namespace ionpilot

#include "confidence/protein_inference.h"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

#include "confidence/set_cover.h"

namespace ionpilot {
namespace {

struct MoreEvidence {
    bool operator()(const ElementSet& a, const ElementSet& b) const {
        return a.size() != b.size() ? a.size() > b.size() : a < b;
    }
};

/// The proteins that have each distinct set of peptides.
using ProteinsByPeptides = std::map<ElementSet, std::vector<ProteinId>, MoreEvidence>;

ProteinsByPeptides group_alike(std::span<const std::span<const ProteinId>> peptides) {
    std::unordered_map<ProteinId, ElementSet> peptides_of;
    for (std::uint32_t peptide = 0; peptide < peptides.size(); ++peptide)
        for (const ProteinId protein : peptides[peptide]) peptides_of[protein].push_back(peptide);
    ProteinsByPeptides groups;
    for (auto& [protein, set] : peptides_of) groups[std::move(set)].push_back(protein);
    for (auto& [set, proteins] : groups) std::ranges::sort(proteins);
    return groups;
}

/// Sets of peptides in the order they were added, which can be looked up by a peptide.
class PeptideSets {
public:
    explicit PeptideSets(std::size_t peptide_count) : holders_(peptide_count) {}

    void add(const ElementSet& set) {
        for (const std::uint32_t peptide : set) holders_[peptide].push_back(sets_.size());
        sets_.push_back(set);
    }
    [[nodiscard]] const std::vector<ElementSet>& sets() const noexcept { return sets_; }
    [[nodiscard]] const std::vector<std::size_t>& holders(std::uint32_t peptide) const {
        return holders_[peptide];
    }

    [[nodiscard]] std::optional<std::size_t> first_superset(const ElementSet& set) const {
        for (const std::size_t holder : holders_[set.front()])
            if (std::ranges::includes(sets_[holder], set)) return holder;
        return std::nullopt;
    }

private:
    std::vector<ElementSet> sets_;
    std::vector<std::vector<std::size_t>> holders_;
};

PeptideSets choose_reported(const ProteinsByPeptides& alike, std::size_t peptide_count) {
    PeptideSets maximal(peptide_count);
    for (const auto& [set, proteins] : alike)
        if (!maximal.first_superset(set)) maximal.add(set);
    PeptideSets reported(peptide_count);
    for (const std::uint32_t chosen : smallest_cover(maximal.sets(), peptide_count))
        reported.add(maximal.sets()[chosen]);
    return reported;
}

}  // namespace

std::vector<ProteinGroup> infer_proteins(std::span<const std::span<const ProteinId>> peptides) {
    const ProteinsByPeptides alike = group_alike(peptides);
    const PeptideSets reported = choose_reported(alike, peptides.size());

    std::vector<ProteinGroup> groups(reported.sets().size());
    for (const auto& [set, proteins] : alike) {
        const auto holder = reported.first_superset(set);
        if (!holder) continue;
        ProteinGroup& group = groups[*holder];
        auto& list = set.size() == reported.sets()[*holder].size() ? group.proteins : group.subsumed;
        list.insert(list.end(), proteins.begin(), proteins.end());
    }
    for (ProteinGroup& group : groups) std::ranges::sort(group.subsumed);

    for (std::uint32_t peptide = 0; peptide < peptides.size(); ++peptide) {
        const std::vector<std::size_t>& holders = reported.holders(peptide);
        ProteinGroup& first = groups[holders.front()];
        (holders.size() == 1 ? first.unique_peptides : first.razor_peptides).push_back(peptide);
        for (const std::size_t other : std::span(holders).subspan(1))
            groups[other].ceded_peptides.push_back(peptide);
    }
    return groups;
}

}  // namespace ionpilot

#include "confidence/protein_inference.h"

#include <algorithm>
#include <bit>
#include <set>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "confidence/set_cover.h"

namespace ionpilot {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// The proteins of each peptide.
using Occurrences = std::vector<std::vector<ProteinId>>;

std::vector<ProteinGroup> infer(const Occurrences& peptides) {
    return infer_proteins(std::vector<std::span<const ProteinId>>(peptides.begin(), peptides.end()));
}

Occurrences any_occurrences(ProteinId proteins, std::size_t most_peptides) {
    const auto any_protein = rc::gen::resize(rc::kNominalSize, rc::gen::inRange<ProteinId>(0, proteins));
    Occurrences peptides(*rc::gen::inRange<std::size_t>(0, most_peptides));
    for (auto& peptide : peptides) {
        const std::set<ProteinId> holders{*any_protein, *any_protein, *any_protein};
        peptide.assign(holders.begin(), holders.end());
    }
    return peptides;
}

int fewest_by_brute_force(const Occurrences& peptides, ProteinId proteins) {
    int fewest = static_cast<int>(proteins);
    for (unsigned chosen = 0; chosen < 1U << proteins; ++chosen) {
        const auto explained = [&](const std::vector<ProteinId>& holders) {
            return std::ranges::any_of(holders,
                                       [&](ProteinId protein) { return (chosen >> protein & 1) != 0; });
        };
        if (std::popcount(chosen) < fewest && std::ranges::all_of(peptides, explained))
            fewest = std::popcount(chosen);
    }
    return fewest;
}

TEST(ProteinInference, SubsumesASubsetAndKeepsProteinsThatOverlap) {
    enum : ProteinId { a1, a2, b, c };
    const auto groups = infer({{a1}, {a1, a2}, {b}, {b, c}, {c}});
    ASSERT_EQ(groups.size(), 3);
    EXPECT_THAT(groups[0].proteins, ElementsAre(a1));
    EXPECT_THAT(groups[0].subsumed, ElementsAre(a2));
    EXPECT_THAT(groups[0].unique_peptides, ElementsAre(0, 1));
    EXPECT_THAT(groups[1].proteins, ElementsAre(b));
    EXPECT_THAT(groups[2].proteins, ElementsAre(c));
}

TEST(ProteinInference, GroupsProteinsWithTheSamePeptides) {
    const auto groups = infer({{3, 7}, {3, 7}});
    ASSERT_EQ(groups.size(), 1);
    EXPECT_THAT(groups[0].proteins, ElementsAre(3, 7));
    EXPECT_THAT(groups[0].subsumed, IsEmpty());
}

TEST(ProteinInference, GivesASharedPeptideToTheGroupWithMorePeptides) {
    const auto groups = infer({{0}, {0, 1}, {1}, {1}});
    ASSERT_EQ(groups.size(), 2);
    EXPECT_THAT(groups[0].proteins, ElementsAre(1));
    EXPECT_THAT(groups[0].razor_peptides, ElementsAre(1));
    EXPECT_THAT(groups[1].razor_peptides, IsEmpty());
    EXPECT_THAT(groups[1].ceded_peptides, ElementsAre(1));
}

TEST(ProteinInference, GivesASharedPeptideToTheGroupWithTheBetterPeptideWhenCountsTie) {
    const auto groups = infer({{1}, {0}, {0, 1}});
    ASSERT_EQ(groups.size(), 2);
    EXPECT_THAT(groups[0].proteins, ElementsAre(1));
    EXPECT_THAT(groups[0].razor_peptides, ElementsAre(2));
}

TEST(ProteinInference, LeavesOutTheLargestProteinWhenOthersExplainItsPeptides) {
    const auto groups = infer({{0, 1}, {0, 1}, {0, 2}, {0, 2}, {1}, {2}});
    ASSERT_EQ(groups.size(), 2);
    EXPECT_THAT(groups[0].proteins, ElementsAre(1));
    EXPECT_THAT(groups[1].proteins, ElementsAre(2));
}

RC_GTEST_PROP(ProteinInference, ReportsAsFewGroupsAsBruteForce, ()) {
    constexpr ProteinId proteins = 9;
    static_assert(proteins <= max_exactly_covered_sets);
    const Occurrences peptides = any_occurrences(proteins, 25);
    RC_ASSERT(std::ssize(infer(peptides)) == fewest_by_brute_force(peptides, proteins));
}

RC_GTEST_PROP(ProteinInference, AssignsEachPeptideOnceAndNeedsEveryGroupInALargeTangle, ()) {
    const Occurrences peptides = any_occurrences(40, 120);
    std::vector<int> assignments(peptides.size());
    for (const ProteinGroup& group : infer(peptides)) {
        RC_ASSERT(!group.unique_peptides.empty());
        for (const auto& assigned : {group.unique_peptides, group.razor_peptides}) {
            for (const std::uint32_t peptide : assigned) {
                RC_ASSERT(std::ranges::includes(peptides[peptide], group.proteins));
                ++assignments[peptide];
            }
        }
    }
    RC_ASSERT(assignments == std::vector<int>(peptides.size(), 1));
}

}  // namespace
}  // namespace ionpilot

#include <set>

#include <gmock/gmock.h>

#include "index/decoy_orders.h"
#include "index/supplied_decoys.h"
#include "support/index_in_memory.h"

namespace ionpilot {
namespace {

std::vector<std::string> targets_among(std::initializer_list<std::string> accessions) {
    std::vector<Protein> proteins;
    for (const std::string& accession : accessions) proteins.push_back({accession});
    std::vector<std::string> targets;
    for (const Protein* protein : without_supplied_decoys(proteins)) targets.push_back(protein->accession);
    return targets;
}

TEST(DecoyOrders, ReverseAllButTheEnds) {
    const DecoyOrders orders(DecoyKind::reversed, 1);
    EXPECT_EQ(orders.apply(0, std::string("ACDEFGK")), "ACDEFGK");
    EXPECT_EQ(orders.apply(1, std::string("ACDEFGK")), "AGFEDCK");
}

TEST(DecoyOrders, DifferFromTheTargetAndEachOtherButKeepCompositionAndEnds) {
    for (const DecoyKind kind : {DecoyKind::reversed, DecoyKind::shuffled}) {
        const DecoyOrders orders(kind, max_decoys_per_target);
        for (std::string target = "0123456"; target.size() <= max_peptide_length;
             target += static_cast<char>(target.back() + 1)) {
            std::set<std::string> distinct;
            for (int order = 0; order < orders.count(); ++order) {
                const std::string decoy = orders.apply(order, target);
                EXPECT_TRUE(distinct.insert(decoy).second) << decoy;
                EXPECT_TRUE(std::ranges::is_permutation(decoy, target));
                EXPECT_EQ(std::pair(decoy.front(), decoy.back()), std::pair(target.front(), target.back()));
            }
        }
    }
}

TEST(Decoys, ThatSpellATargetAreVoid) {
    // A palindrome, two that mirror each other once I is L, and one whose decoy is new.
    const std::vector<Protein> proteins{{"P1", "",
                                         "AGDEDGK"
                                         "AILDEFK"
                                         "AFEDLLK"
                                         "AGHSTWK"}};
    const test::IndexInMemory index(proteins, {.missed_cleavages = 0});
    ASSERT_EQ(index->form_count(), 4);
    for (FormId form = 0; form < 4; ++form) {
        const std::string letters = index->alphabet().letters(index->form(form));
        EXPECT_EQ(index->tag(form).void_decoys, letters == "AGHSTWK" ? 0 : 1) << letters;
    }
}

TEST(SuppliedDecoys, AreRecognisedByTheirMarks) {
    for (const std::string decoy : {"DECOY_sp|P1|A", "rev_sp|P1|A", "REV__sp|P1|A", "sp|P1_REVERSED|A",
                                    "sp|P1|A_rev", "##sp|P1|A", "XXX_sp|P1|A"}) {
        EXPECT_THAT(targets_among({"sp|P1|A", "B", "C", "D", "E", "F", decoy}), testing::SizeIs(6)) << decoy;
    }
    EXPECT_THAT(targets_among({"A", "B", "Reverse_1", "Reverse_2"}), testing::ElementsAre("A", "B"));
}

TEST(SuppliedDecoys, AreNotMistakenForRealOrEntrapmentProteins) {
    EXPECT_THAT(targets_among({"A", "B", "C", "D", "E", "sp|P04618|REV_HV1H2"}), testing::SizeIs(6));
    EXPECT_THAT(targets_among({"A", "shuffled_A", "REVERB"}), testing::SizeIs(3));
    EXPECT_THAT(targets_among({"DECOY_A", "DECOY_B"}), testing::SizeIs(2));
}

TEST(SuppliedDecoys, LeaveTheSameFormsAsAFastaWithoutThem) {
    std::vector<Protein> proteins = test::random_proteins(1, 3);
    const test::IndexInMemory plain(proteins);
    for (const Protein& target : test::random_proteins(1, 3)) {
        proteins.push_back(
            {"DECOY_" + target.accession, "", {target.sequence.rbegin(), target.sequence.rend()}});
    }
    const test::IndexInMemory mixed(proteins);
    EXPECT_EQ(mixed->supplied_decoy_count(), 3);
    EXPECT_EQ(mixed->protein_count(), 3);
    EXPECT_EQ(mixed->form_count(), plain->form_count());
}

}  // namespace
}  // namespace ionpilot

#include "index/digest.h"

#include <set>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "index/forms.h"

namespace ionpilot {
namespace {

std::vector<std::string> peptides_of(std::string_view protein, const SearchSpace& space) {
    std::vector<DigestProduct> products;
    digest(protein, space, products);
    std::vector<std::string> peptides;
    peptides.reserve(products.size());
    for (const DigestProduct& product : products)
        peptides.emplace_back(protein.substr(product.start, product.length));
    return peptides;
}

/// Every substring, judged on its own by the definition of tryptic.
std::vector<std::string> peptides_by_definition(const std::string& protein, const SearchSpace& space) {
    const auto cut = [&](int at) {
        return (protein[at - 1] == 'K' || protein[at - 1] == 'R') && protein[at] != 'P';
    };
    const int size = static_cast<int>(protein.size());
    std::vector<std::string> peptides;
    for (int start = 0; start < size; ++start) {
        for (int end = start + space.min_length; end <= std::min(size, start + space.max_length); ++end) {
            int missed = 0;
            for (int at = start + 1; at < end; ++at) missed += cut(at);
            const bool left =
                start == 0 || cut(start) || (start == 1 && protein[0] == 'M' && space.clip_methionine);
            const bool right = end == size || cut(end);
            const bool allowed = space.specificity == Specificity::none ||
                                 (missed <= space.missed_cleavages &&
                                  (space.specificity == Specificity::semi ? left || right : left && right));
            const std::string peptide = protein.substr(start, end - start);
            if (allowed && peptide.find('X') == std::string::npos) peptides.push_back(peptide);
        }
    }
    return peptides;
}

TEST(Digest, CutsAfterLysineAndArginineUnlessProlineFollows) {
    const SearchSpace space{.missed_cleavages = 0, .min_length = 2};
    EXPECT_THAT(peptides_of("MAAKPGGRCCKDD", space),
                testing::ElementsAre("MAAKPGGR", "AAKPGGR", "CCK", "DD"));
}

TEST(Digest, TakesAStopForTheEndOfOneProteinAndTheStartOfAnother) {
    EXPECT_THAT(peptides_of("AAKGG*CCR*", {.min_length = 2}),
                testing::ElementsAre("AAK", "AAKGG", "GG", "CCR"));
}

RC_GTEST_PROP(Digest, GivesWhatTheDefinitionGives, (bool clip_methionine)) {
    const auto protein =
        *rc::gen::container<std::string>(rc::gen::elementOf(std::string("AAAGGGLMMKKRRPPX")));
    const SearchSpace space{
        .specificity = *rc::gen::element(Specificity::full, Specificity::semi, Specificity::none),
        .missed_cleavages = *rc::gen::inRange(0, 4),
        .min_length = 3,
        .max_length = *rc::gen::inRange(3, 15),
        .clip_methionine = clip_methionine};
    RC_ASSERT(peptides_of(protein, space) == peptides_by_definition(protein, space));
}

TEST(Forms, OfTwoMethioninesAndThreeSerinesWithTwoModificationsNumberSixteen) {
    const std::vector variable{Modification::parse("Oxidation@M"), Modification::parse("Phospho@S")};
    const Alphabet alphabet({}, variable);
    EXPECT_EQ(Forms(alphabet, "AMSMSSK", false, false).count(2), 16);
}

RC_GTEST_PROP(Forms, AreDistinctWithinTheCapAndAsManyAsCounted, (bool starts_protein, bool ends_protein)) {
    static const std::vector variable{
        Modification::parse("Oxidation@M"), Modification::parse("Dioxidation@M"),
        Modification::parse("Acetyl@Protein N-term"), Modification::parse("Amidated@C-term")};
    static const Alphabet alphabet({}, variable);
    const int cap = *rc::gen::inRange(0, 4);
    Forms forms(alphabet, *rc::gen::container<std::string>(6, rc::gen::element('A', 'M')), starts_protein,
                ends_protein);
    std::set<std::string> listed;
    forms.for_each(cap, [&](const Peptide& form) {
        const std::string text = alphabet.proforma(form);
        RC_ASSERT(listed.insert(text).second);
        RC_ASSERT(std::ranges::count(text, '[') <= cap);
        RC_ASSERT(starts_protein || text[0] != '[');
    });
    RC_ASSERT(forms.count(cap) == static_cast<double>(listed.size()));
}

}  // namespace
}  // namespace ionpilot

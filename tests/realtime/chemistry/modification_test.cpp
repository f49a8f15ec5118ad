#include "chemistry/modification.h"

#include <vector>

#include "chemistry/alphabet.h"
#include "chemistry/residue.h"
#include "support/input_error.h"

namespace ionpilot {
namespace {

std::vector<Modification> parsed(std::initializer_list<std::string_view> texts) {
    std::vector<Modification> modifications;
    for (const std::string_view text : texts) modifications.push_back(Modification::parse(text));
    return modifications;
}

TEST(Modification, IsReadInAnySpellingAndWrittenInOne) {
    EXPECT_EQ(Modification::parse(" phosphorylation @ S T Y").text(), "Phospho@STY");
    EXPECT_EQ(Modification::parse("acetyl@protein n-terminus").text(), "Acetyl@Protein N-term");
    EXPECT_EQ(Modification::parse("Gln->pyro-Glu@Any N-term Q").text(), "Gln->pyro-Glu@N-term Q");
    EXPECT_EQ(Modification::parse("15.9949@M").text(), "+15.9949@M");
    EXPECT_EQ(Modification::parse("-0.984@C-term").mass, -0.984);
}

TEST(Modification, NamesTheFault) {
    const auto parse = [](std::string_view text) { return [text] { (void)Modification::parse(text); }; };
    EXPECT_THAT(parse("Oxidation"), test::refuses_with("say where it goes"));
    EXPECT_THAT(parse("Oxydation@M"), test::refuses_with("Oxidation"));
    EXPECT_THAT(parse("nan@M"), test::refuses_with("the mass must be"));
    EXPECT_THAT(parse("15,99@M"), test::refuses_with("such as +15.9949"));
    for (const char* where : {"Oxidation@", "Oxidation@Met", "Oxidation@X", "Oxidation@M2"}) {
        EXPECT_THAT(parse(where), test::refuses_with("capital residue letters")) << where;
    }
}

TEST(Alphabet, ReadsAndWritesProForma) {
    const Alphabet alphabet(parsed({"Carbamidomethyl@C"}),
                            parsed({"Oxidation@M", "Acetyl@Protein N-term", "Amidated@C-term"}));
    const Peptide peptide = alphabet.parse("[Acetyl]-M[Oxidation]CMK-[Amidated]");
    EXPECT_EQ(alphabet.proforma(peptide), "[Acetyl]-M[Oxidation]C[Carbamidomethyl]MK-[Amidated]");
    EXPECT_EQ(alphabet.letters(peptide), "MCMK");
    EXPECT_NEAR(alphabet.mass(peptide), peptide_mass("MCMK") + 42.010565 + 15.994915 + 57.021464 - 0.984016,
                1e-6);
    EXPECT_THAT([&] { (void)alphabet.parse("MS[Phospho]K"); }, test::refuses_with("residue 2"));
}

TEST(Alphabet, KeysASequenceWhateverItsModificationsOrLeucines) {
    const Alphabet alphabet({}, parsed({"Oxidation@M"}));
    const auto key = [&](std::string_view text) { return alphabet.sequence_key(alphabet.parse(text)); };
    EXPECT_EQ(key("AM[Oxidation]IK"), key("AMLK"));
    EXPECT_NE(key("AMLK"), key("ALMK"));
}

TEST(Alphabet, LetsAVariableModificationReplaceAFixedOne) {
    const Alphabet alphabet(parsed({"TMT6plex@K"}), parsed({"Acetyl@K"}));
    EXPECT_NEAR(alphabet.mass(alphabet.parse("AK[Acetyl]K")), peptide_mass("AKK") + 42.010565 + 229.162932,
                1e-6);
}

TEST(Alphabet, RefusesModificationsThatCannotBe) {
    EXPECT_THAT(
        [] {
            Alphabet(parsed({"Carbamidomethyl@C", "Methylthio@C"}), {});
        },
        test::refuses_with("claim one site"));
    EXPECT_THAT([] { Alphabet({}, parsed({"-50@G"})); }, test::refuses_with("more mass from G"));
    std::vector<Modification> many;
    for (int mass = 1; mass <= 12; ++mass)
        many.push_back(Modification::parse(std::to_string(mass) + "@N-term"));
    EXPECT_THAT([&] { Alphabet({}, many); }, test::refuses_with("255 kinds"));
}

}  // namespace
}  // namespace ionpilot

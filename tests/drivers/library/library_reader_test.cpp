#include "library/library_reader.h"

#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "library/mzspeclib_writer.h"
#include "library/peptide_notation.h"
#include "support/input_error.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct WholeLibrary {
    std::vector<LibraryEntry> entries;
    std::vector<std::string> messages;

    [[nodiscard]] std::vector<std::string> ions() const {
        std::vector<std::string> all(entries.size());
        std::ranges::transform(entries, all.begin(), proforma_ion);
        return all;
    }
};

WholeLibrary library_in(const std::filesystem::path& path) {
    WholeLibrary library;
    LibraryReader reader(path);
    for (LibraryEntry entry; reader.next(entry);) library.entries.push_back(entry);
    library.messages = reader.report().messages();
    return library;
}

WholeLibrary library_of(std::string_view text) {
    const test::ScratchFolder folder;
    return library_in(folder.write("lib", text));
}

std::string msp_entry(std::string_view name, std::string_view comment) {
    return fmt::format("Name: {}\nComment: {}\nNum peaks: 1\n200 1\n", name, comment);
}

// By pyteomics, [Acetyl]-AC[Carbamidomethyl]M[Oxidation]K/2 is at 284.1169, and PEPTIDEK/2 at 464.7347.
const std::vector<std::pair<std::string_view, std::string_view>> one_library_in_every_format{
    {"old NIST",
     "Name: ACM(O)K/2\nMW: 568.2\nComment: Mods=3/0,A,Acetyl/1,C,Carbamidomethyl/2,M,Oxidation Parent=284.3 "
     "Protein=\"sp|P1|A_HUMAN A protein; Mods=0\" RT=12.5\nNum peaks: 2\n147.11\t50\t\"y1; "
     "2/2\"\n294.15\t100\t\"y2\"\n"},
    {"new NIST",
     "NAME: ACMK/2_3(0,A,Acetyl)(1,C,CAM)(2,M,Oxidation)_30eV\r\nComment: Protein=sp|P1|A_HUMAN RT=12.5\r\n"
     "Num Peaks: 2\r\n147.11 50; 294.15 100;\r\n"},
    {"Prosit",
     "Name: ACMK/2\nMW: 284.1169\nComment: Parent=284.1169 "
     "Mods=3/0,A,Acetyl/1,C,Carbamidomethyl/2,M,Oxidation "
     "ModString=ACMK//Carbamidomethyl@C2; Oxidation@M3/2 iRT=12.5 Protein=sp|P1|A_HUMAN\nNum peaks: 3\n"
     "294.15\t100\t\"y2/0.0ppm\"\n147.11\t50\t\"y1/0.0ppm\"\n114.05\t0\t\"b1/0.0ppm\"\n"},
    {"MS2PIP",
     "Name: ACMK/2\nComment: Mods=3/0,A,Acetyl/2,C,Carbamidomethyl/3,M,15.9949 Parent=284.1169 "
     "Protein=sp|P1|A_HUMAN RetentionTime=12.5\nNum peaks: 2\n147.11\t50\ty1/0.0\n294.15\t100\ty2/0.0\n"},
    {"SpectraST",
     "### lib.sptxt\n### ===\nName: n[43]AC[160]M[147]K/2\nLibID: 0\nPrecursorMZ: 284.1169\nStatus: Normal\n"
     "Comment: Mods=3/-1,A,Acetyl/1,C,Carbamidomethyl/2,M,Oxidation Protein=2/sp|P1|A_HUMAN/DECOY_x "
     "RetentionTime=14,11,12.5\nNumPeaks: 2\n147.11\t50\ty1/0.00\t2/2 0.1\n294.15\t100\ty2/0.00\t2/2 0.1\n"},
    {"mzSpecLib",
     "<mzSpecLib>\nMS:1003186|library format version=1.0\n<AttributeSet Spectrum=all>\nMS:1000894|retention "
     "time=1\n"
     "<AttributeSet Analyte=A>\nMS:1000885|protein accession=sp|P1|A_HUMAN\n<Spectrum=7>\n"
     "[1] MS:1000894|retention time=12.5\n<Analyte=1>\nMS:1003212|library attribute set name=A\n"
     "MS:1003270|proforma peptidoform ion notation=[Acetyl]-AC[UNIMOD:4]M[+15.9949]K/2\n<Interpretation=1>\n"
     "<Peaks>\n147.11\t50\ty1\n294.15\t100\n<Cluster=1>\nMS:1003320|spectrum cluster size=1\n"},
    {"DIA-NN",
     "PrecursorMz\tProductMz\tTr_"
     "recalibrated\tLibraryIntensity\tdecoy\tModifiedPeptide\tPrecursorCharge\tUniprotID\n"
     "284.1169\t294.15\t12.5\t100\t0\t(UniMod:1)AC(UniMod:4)M(UniMod:35)K\t2\tsp|P1|A_HUMAN\n"
     "284.1169\t161.13\t12.5\t100\t1\t(UniMod:1)AC(UniMod:4)M(UniMod:35)K\t2\tsp|P1|A_HUMAN\n"
     "284.1169\t147.11\t12.5\t50\t0\t(UniMod:1)AC(UniMod:4)M(UniMod:35)K\t2\tsp|P1|A_HUMAN\n"},
    {"Spectronaut, with decimal commas",
     "ModifiedPeptide;PrecursorCharge;PrecursorMz;iRT;FragmentMz;RelativeIntensity;ProteinGroups\n"
     "_[Acetyl (Protein N-term)]AC[Carbamidomethyl (C)]M[Oxidation "
     "(M)]K_;2;284,1169;12,5;147,11;50;sp|P1|A_HUMAN\n"
     "_[Acetyl (Protein N-term)]AC[Carbamidomethyl (C)]M[Oxidation "
     "(M)]K_;2;284,1169;12,5;294,15;100;sp|P1|A_HUMAN\n"},
    {"OpenSWATH, with neither the charge nor Carbamidomethyl",
     "PrecursorMz,ProductMz,LibraryIntensity,NormalizedRetentionTime,ModifiedPeptideSequence,ProteinId,"
     "Annotation,"
     "DetectingTransition\n284.1169,147.11,50,12.5,.(UniMod:1)ACM(UniMod:35)K,1/sp|P1|A_HUMAN,\"y1,b9\",1\n"
     "284.1169,294.15,100,12.5,.(UniMod:1)ACM(UniMod:35)K,1/sp|P1|A_HUMAN,y2,1\n"
     "284.1169,274.09,1,12.5,.(UniMod:1)ACM(UniMod:35)K,1/sp|P1|A_HUMAN,b2,0\n"},
};

TEST(LibraryReader, GivesTheSameEntryFromEveryFormat) {
    const LibraryEntry expected{.sequence = "ACMK",
                                .modifications = {{-1, "Acetyl", 42.010565},
                                                  {1, "Carbamidomethyl", 57.021464},
                                                  {2, "Oxidation", 15.994915}},
                                .charge = 2,
                                .retention = 12.5,
                                .proteins = {"sp|P1|A_HUMAN"},
                                .mz = {147.11, 294.15},
                                .intensity = {50, 100}};
    for (const auto& [format, text] : one_library_in_every_format)
        EXPECT_THAT(library_of(text).entries, ElementsAre(expected)) << format;
}

TEST(LibraryReader, GivesEachSpellingOfAModificationOneNameAndPlace) {
    PeptideNotation notation;
    for (const auto& [written, meant] : std::vector<std::pair<std::string, std::string>>{
             {"_(ac)M(ox)S(ph)K_", "[Acetyl]-M[Oxidation]S[Phospho]K"},
             {"_M(Oxidation (M))C[+C2+H3+N+O]K_", "M[Oxidation]C[Carbamidomethyl]K"},
             {"K.AC[+57]N[+1]S[+80.0]K[+42].L", "AC[Carbamidomethyl]N[Deamidated]S[Phospho]K[Acetyl]"},
             {"AK[+42.047]M[15.9949]C[103]", "AK[Trimethyl]M[Oxidation]C"},
             {"n[230]AK[357]Rc[16]", "[TMT6plex]-AK[TMT6plex]R-[Amidated]"},
             {"+42.011AC+57.021K", "[Acetyl]-AC[Carbamidomethyl]K"},
             {"Q[111]AK(Label:13C(6)15N(2))", "[Gln->pyro-Glu]-QAK[Label:13C(6)15N(2)]"},
             {"E(UniMod:27)AK.(UniMod:2)", "[Glu->pyro-Glu]-EAK-[Amidated]"},
             {"[]-AC[UNIMOD:4]K-[]", "AC[Carbamidomethyl]K"},
             {"_[DimethNter4]AK[DimethLys4]_", "[Dimethyl:2H(4)]-AK[Dimethyl:2H(4)]"},
             {"AK(mTRAQ-K-4)", "AK[mTRAQ:13C(3)15N(1)]"},
             {"C[143]AK", "C[Pyro-carbamidomethyl]AK"},
             {".(UniMod:26)C(UniMod:4)AK", "C[Pyro-carbamidomethyl]AK"},
             {"K[TMTpro][TMTpro]AR", "[TMTpro]-K[TMTpro]AR"},
             {"<[Carbamidomethyl]@C>ACCK", "AC[Carbamidomethyl]C[Carbamidomethyl]K"},
             {"AM[Oxidation][Oxidation]K[Odd|+123.456]", "AM[Dioxidation]K[+123.456000]"}}) {
        LibraryEntry entry{.charge = 2};
        notation.read(written, entry);
        EXPECT_EQ(proforma_ion(entry), meant + "/2") << written;
    }
}

/// Of doubly charged precursors, each given with what it weighs beyond PEPTIDEK.
WholeLibrary table_of_precursors(const std::vector<std::pair<std::string, Mass>>& precursors) {
    std::string text = "Sequence\tCharge\tQ1\tQ3\tIntensity\n";
    for (const auto& [peptide, extra] : precursors)
        text += fmt::format("{}\t2\t{:.5f}\t200\t1\n", peptide, 464.73474 + extra / 2);
    return library_of(text);
}

TEST(LibraryReader, LetsThePrecursorSayWhetherAMassIsTheWholeResidues) {
    const WholeLibrary library =
        table_of_precursors({{"PEPTIDEK[383.2281]", 383.2281}, {"PEPTIDEK[328.0950]", 200}});
    EXPECT_THAT(library.ions(), ElementsAre("PEPTIDEK[+383.228100]/2", "PEPTIDEK[+200.000037]/2"));
    EXPECT_THAT(library.messages, ElementsAre());
}

TEST(LibraryReader, InfersAnUnknownModificationFromTheFirstExactPrecursorThatShowsIt) {
    const WholeLibrary library = table_of_precursors({{"PEPTIDEK(SILAC-K-H)", 8.014199},
                                                      {"PEPTIDEK(SILAC-K-L)", 0},
                                                      {"(mTRAQ-n-0)PEPTIDEK(mTRAQ-K-0)", 2 * 140.094963},
                                                      {"PE(Odd)PTIDE(Odd)K", 2 * 86.0368}});
    EXPECT_THAT(library.ions(),
                ElementsAre("PEPTIDEK[Label:13C(6)15N(2)]/2", "PEPTIDEK/2", "[mTRAQ]-PEPTIDEK[mTRAQ]/2",
                            "PE[+86.037000]PTIDE[+86.037000]K/2"));
    EXPECT_THAT(library.messages,
                ElementsAre(HasSubstr(R"(lib: "Odd" on E is +86.037: an unknown modification)")));
}

TEST(LibraryReader, InfersNoModificationWhereThePrecursorLeavesItInDoubt) {
    constexpr Mass cysteine = 103.009185;
    for (const auto& [peptide, extra] :
         {std::pair{"PE(One)PT(Other)IDEK", 100.0}, std::pair{"PE(One)PTIDECK", cysteine + 100},
          std::pair{"PE(One)PTIDEK", 2 * (514.73 - 464.73474)}, std::pair{"PEPTIEDK[Heavy]", 20.0}}) {
        const WholeLibrary library = table_of_precursors({{"PEPTIDEK[Heavy]", 8.014199}, {peptide, extra}});
        EXPECT_THAT(library.ions(), ElementsAre("PEPTIDEK[Label:13C(6)15N(2)]/2")) << peptide;
    }
}

TEST(LibraryReader, GivesTheAccessionsOfEachProgramsMsp) {
    for (const char* comment : {R"x(Protein="sp|P1|A(pre=R,post=G),sp|P2|B(pre=K,post=-)")x",
                                "Protein_ids=sp|P1|A;sp|P2|B", R"(Protein="sp|P1|A/sp|P2|B" MS2PIP_ID="1")",
                                "Protein=sp|P1|A,sp|P2|B", "Protein=2/sp|P1|A/sp|P2|B"}) {
        EXPECT_THAT(library_of(msp_entry("AAK/1", comment)).entries.at(0).proteins,
                    ElementsAre("sp|P1|A", "sp|P2|B"))
            << comment;
    }
    EXPECT_THAT(library_of(msp_entry("AAK/1", "Protein=Na/K-ATPase")).entries.at(0).proteins,
                ElementsAre("Na/K-ATPase"));
}

TEST(LibraryReader, CountsListedModificationsFromOneOnlyForMs2pipWhereBothFit) {
    const std::string text = msp_entry("AMMK/2", "Mods=1/2,M,Oxidation") +
                             msp_entry("AMMK/2", "Mods=1/2,M,Oxidation\u00a0SpectrumIdentifier=1");
    EXPECT_THAT(library_of(text).ions(), ElementsAre("AMM[Oxidation]K/2", "AM[Oxidation]MK/2"));
}

TEST(LibraryReader, NeverMixesTwoScalesOfRetention) {
    const WholeLibrary library =
        library_of(msp_entry("AAK/1", "RT=900 iRT=-5") + msp_entry("AAR/1", "RT=950"));
    ASSERT_EQ(library.entries.size(), 2U);
    EXPECT_EQ(library.entries[0].retention, -5);
    EXPECT_EQ(library.entries[1].retention, std::nullopt);
}

TEST(LibraryReader, SkipsABadEntryByLineAndReadsOn) {
    const std::string good = msp_entry("PEPTIDEK/2", "Parent=464.7347");
    for (const auto& [bad, message] : std::vector<std::pair<std::string, std::string>>{
             {"Name: AAK/2\nNum peaks: 2\n200 1\n300 high\n",
              "lib:8: skipped an entry with a peak that is not"},
             {"Name: AAK/2\nNum peaks: 2\n200 1\n", "lib:5: skipped an entry with more or fewer peaks"},
             {"Name: AAK/2\n200 1\n", "lib:5: skipped an entry without a \"Num peaks:\""},
             {msp_entry("AAK/-1", ""), "lib:5: skipped an entry whose charge"},
             {msp_entry("AAK/2", "Mods=1/1,A,Rust"), "lib:5: \"Rust\": skipped an entry with an unknown"},
             {msp_entry("AAK/2", "Mods=1/1,C,CAM"), "does not fit its sequence"},
             {msp_entry("AXK/2", ""), "a letter that has no mass"},
             {msp_entry("PEPTIDEK/2", "Mz_exact=465.2347"), "m/z contradicts"},
             {msp_entry("Cluster_1", "Charge=2"), "names no peptide"},
             {msp_entry("Cluster_2 ID=AAK/2", ""), "names no peptide"},
             {msp_entry("AAK/2", "Remark=DECOY_SHUFFLE"), "own decoys"},
             {msp_entry("AAK/2", "Protein=rev_P1"), "own decoys"}}) {
        const WholeLibrary library = library_of(fmt::format("{0}{1}{0}", good, bad));
        EXPECT_THAT(library.ions(), ElementsAre("PEPTIDEK/2", "PEPTIDEK/2")) << bad;
        EXPECT_THAT(library.messages, ElementsAre(HasSubstr(message)));
    }
}

TEST(LibraryReader, SkipsTheWholePrecursorOfABadRow) {
    for (const char delimiter : {'\t', ';'}) {
        std::string text = "Sequence|Charge|Q3|Intensity\nAAK|2|200|1\nAAR|2|200|1\nAAK|2|x|1\n";
        std::ranges::replace(text, '|', delimiter);
        const WholeLibrary library = library_of(text);
        EXPECT_THAT(library.ions(), ElementsAre("AAR/2"));
        EXPECT_THAT(library.messages, ElementsAre(HasSubstr("lib:4: skipped")));
    }
}

TEST(LibraryReader, GroupsRowsByTheValueOfTheirPrecursorMz) {
    const WholeLibrary library = library_of(
        "Sequence\tCharge\tQ1\tQ3\tIntensity\n"
        "PEPTIDEK\t2\t464.7347\t200\t1\nPEPTIDEK\t2\t468.7418\t208\t1\n"
        "PEPTIDEK\t2\t464.735\t300\t1\nPEPTIDEK\t2\t\t1,000.5\t1\n");
    ASSERT_THAT(library.ions(), ElementsAre("PEPTIDEK/2", "PEPTIDEK[Label:13C(6)15N(2)]/2"));
    EXPECT_THAT(library.entries[0].mz, ElementsAre(200, 300, 1000.5));
}

TEST(LibraryReader, RefusesAFileWithNothingUsableAndSaysWhy) {
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {">P1\nPEPTIDEK\n", "is not a spectral library"},
             {"{\"format_version\": \"1.0\"}", "is JSON"},
             {"ModifiedPeptide\tPrecursorMz\nAAK\t145.1\n", "needs a column such as ProductMz"},
             {"<mzSpecLib>\n<AttributeSet Spectrum=D>\nMS:1003072|spectrum origin type=MS:1003195|unnatural\n"
              "<Spectrum=1>\nMS:1003212|library attribute set name=D\n<Peaks>\n200\t1\n",
              "lib:4: skipped one of the library's own decoys"}}) {
        EXPECT_THAT([&text = text] { library_of(text); }, test::refuses_with(cause));
    }
}

RC_GTEST_PROP(LibraryReader, ReadsBackWhatTheWriterWrote, ()) {
    LibraryEntry entry{
        .sequence = *rc::gen::nonEmpty(rc::gen::container<std::string>(rc::gen::element('A', 'C', 'K'))),
        .charge = *rc::gen::inRange(1, 7),
        .retention = *rc::gen::inRange(0, 1'000'000) / 7.0,
        .proteins = {"sp|P1|A", "odd;name"}};
    if (*rc::gen::arbitrary<bool>()) entry.modifications.push_back({-1, "TMTpro", 304.207146});
    for (int i = 0; const char letter : entry.sequence) {
        if (letter == 'K' && *rc::gen::arbitrary<bool>()) entry.modifications.push_back({i, "+42", 42});
        entry.mz.push_back(100 * ++i + *rc::gen::inRange(0, 600) / 7.0);
        entry.intensity.push_back(static_cast<float>(*rc::gen::inRange(1, 1'000'000'000)) / 7);
    }
    std::ostringstream text;
    MzSpecLibWriter(text, "two\n<Spectrum=9>", "").write(entry, 500);
    const WholeLibrary library = library_of(text.str());
    RC_ASSERT(library.entries.size() == 1U && library.entries.front() == entry && library.messages.empty());
}

TEST(LibraryReader, GivesTheSameEntriesFromAPublishedTableAndItsMzSpecLib) {
    REQUIRE_PUBLIC_DATA();
    const std::string stem = test::public_data("libraries/phl004_canonical_sall_pv_plasma.head.diann");
    WholeLibrary table = library_in(stem + ".tsv");
    ASSERT_EQ(table.entries.size(), 9U);
    // Its converter left the retention times out.
    for (LibraryEntry& entry : table.entries) entry.retention.reset();
    EXPECT_EQ(library_in(stem + ".mzSpecLib.txt").entries, table.entries);
}

TEST(LibraryReader, ReadsEveryEntryOfPublishedLibraries) {
    REQUIRE_PUBLIC_DATA();
    for (const auto& [name, count] : {std::pair{"libraries/nist-bsa_consensus.msp", 725U},
                                      std::pair{"libraries/fetal_brain_tiny.mzSpecLib.txt", 21U}}) {
        const WholeLibrary library = library_in(test::public_data(name));
        EXPECT_EQ(library.entries.size(), count);
        EXPECT_THAT(library.messages, ElementsAre());
    }
}

}  // namespace
}  // namespace ionpilot

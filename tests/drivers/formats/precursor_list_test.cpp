#include "formats/precursor_list.h"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<ListedPrecursor> list_from(std::string_view text, const ListConventions& conventions = {}) {
    ReadReport report;
    return read_precursor_list(ScratchFolder().write("list.csv", text), conventions, report);
}

TEST(PrecursorList, ReadsTheSameListHoweverASpreadsheetSavesIt) {
    const std::string plain = "m/z,charge,start (min),end (min),priority\n500.25,2,1.5,2,3\n1200.5,,10,11,\n";
    std::string utf16 = "\xff\xfe";
    for (const char c : plain) utf16 += std::string{c, '\0'};
    for (const std::string& text : std::vector<std::string>{
             plain, utf16,
             std::string("Peptide;f\xfcr Montag\r\n\r\nM/Z;Z;START [MIN];END [MIN];Priority\r\n") +
                 "500,25;2+;1,5;2;3\r\n;;;;\r\n1.200,5;;10;11",
             std::string("\xef\xbb\xbfnote\t Mass [m/z] \tCS [z]\trt_s\twindow_s\tpriority\n") +
                 "\"a\t\"\"b\"\"\nc\"\t500.25\t2.0\t105\t30\t3\n\t1200.5\t\t630\n",
             std::string("sep=,\r\"mz\",\"z\",\"rt (s)\",window (min),priority\r") +
                 "\"1 200,5\",,630,1,\r\"500,25\",+2,105,\"0,5\",3,,\r"}) {
        EXPECT_THAT(list_from(text),
                    ElementsAre(ListedPrecursor{500.25, 2, 90, 120, 3}, ListedPrecursor{1200.5, 0, 600, 660}))
            << text;
    }
}

TEST(PrecursorList, ReadsTheColumnsOfSkylinesIsolationLists) {
    for (const char* text :
         {"m/z,z,t start (min),t end (min),CID Collision Energy (%)\n500.25,2,1,2,27\n",
          "m/z,z,t start (min),t stop (min),HCD Collision Energy/Energies (%)\n500.25,2,1,2,27\n",
          "Mass [m/z],Formula [M],CS [z],Start [min],End [min],(N)CE\n500.25,,2,1,2,27\n"}) {
        EXPECT_THAT(list_from(text), ElementsAre(ListedPrecursor{500.25, 2, 60, 120, 0, 27})) << text;
    }
}

// The masses are those of pyteomics.
TEST(PrecursorList, CalculatesAPeptidesMzAtTwoAndThreeChargesUnlessOneIsGiven) {
    const std::vector<ListedPrecursor> list = list_from("peptide\npeptidek\n");
    ASSERT_EQ(list.size(), 2);
    EXPECT_NEAR(list[0].mz, 310.15892, 1e-4);
    EXPECT_NEAR(list[1].mz, 464.73474, 1e-4);
    EXPECT_EQ(list[1].sequence, "PEPTIDEK");
    EXPECT_NEAR(list_from("peptide\nPEPTIDEK/1", {.polarity = Polarity::negative}).at(0).mz,
                927.45493 - 1.00728, 1e-4);
}

TEST(PrecursorList, AddsFixedModificationsOnlyWhereNoneIsWritten) {
    const std::vector fixed{Modification::parse("Carbamidomethyl@C")};
    for (const char* peptide :
         {"[Acetyl]-PEM[Oxidation]CK/1", "[+42.010565]-PEM[U:Oxidation]C[UNIMOD:4]K/1",
          "PEM[+15.9949][Acetyl]C[Carbamidomethyl|INFO:x]K/1", "PEM[UniMod:35]CK-[+42.0106]/1"}) {
        EXPECT_NEAR(list_from(fmt::format("peptide\n{}", peptide), {.fixed_mods = fixed}).at(0).mz,
                    721.27750 + 1.00728, 1e-4)
            << peptide;
    }
}

TEST(PrecursorList, TakesEachAcceptedIonOnceFromATableOfResults) {
    const std::vector<ListedPrecursor> list = list_from(
        "rt_s\tcharge\tprecursor_mz\tsequence\tpeptide\tdecoy\tq_value\n"
        "100\t2\t464.736\tPEPTIDEK\tPEPTIDEK\t0\t0.001\n130\t2\t465.237\tPEPTIDEK\tPEPTIDEK\t0\t0.01\n"
        "200\t2\t\tELVISK\tELVISK\t1\t0.001\n300\t2\t\tLIVESK\tLIVESK\t0\t0.02\n");
    ASSERT_EQ(list.size(), 1);
    EXPECT_NEAR(list[0].mz, 464.73474, 1e-4);
    EXPECT_EQ(list[0].start_s, 70);
    EXPECT_EQ(list[0].end_s, 160);
}

TEST(PrecursorList, WarnsOfWhatItAssumedOrLeftOut) {
    ReadReport report;
    const auto list = read_precursor_list(
        ScratchFolder().write("list.csv", "mz,z,peptide,RT,priorty\n500,2,PEPTIDEK,2,1\n"), {}, report);
    EXPECT_THAT(list, ElementsAre(ListedPrecursor{500, 2, 90, 150}));
    EXPECT_THAT(report.messages(),
                ElementsAre(HasSubstr("read as minutes"), HasSubstr("priorty"), HasSubstr("used as given")));
}

TEST(PrecursorList, NamesTheLineAndTheCauseOfAFault) {
    for (const auto& fault : std::vector<std::pair<std::string, std::string>>{
             {"500.25\n", "list.csv:1: no column is named"},
             {"mz,m/z\n", "list.csv:1: two columns"},
             {"title\n\nmz\n#N/A\n", "list.csv:4: mz is \"#N/A\": expected a number"},
             {"mz,note\n500,\"a\nb\"\n5\n", "list.csv:4: mz is \"5\": expected 50 to 20000"},
             {"mz,z\n500,25,2\n", "list.csv:2: 3 cells"},
             {"mz,z\n500,2-3\n", "expected one charge"},
             {"mz,z\n,2\n", "neither an m/z nor a peptide"},
             {"mz,note\n500,\"a\n600,b\n", "list.csv:2: a quote is never closed"},
             {"mz;rt (s)\n500,5;1.200\n", "decimal mark"},
             {"mz,rt\n500,1800\n", "for seconds, put (s)"},
             {"mz,start,end\n500,3,2\n", "must end after"},
             {"peptide\nPEmK\n", "expected a residue after the first 2"},
             {"peptide\nPEC[160]K\n", "has no sign"},
             {"peptide\nPEM[Rust]K\n", "unknown name"},
             {"peptide,z\nPEMK/2,3\n", "another charge"}}) {
        EXPECT_THAT([&] { list_from(fault.first); }, refuses_with(fault.second));
    }
}

TEST(PrecursorList, HoldsFiftyThousandEntries) {
    std::string text = "mz\n";
    for (int i = 0; i < 50'000; ++i) text += fmt::format("{:.2f}\n", 400 + i / 100.0);
    EXPECT_EQ(list_from(text).size(), 50'000);
}

}  // namespace
}  // namespace ionpilot::test

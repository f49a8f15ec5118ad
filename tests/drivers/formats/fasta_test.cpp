#include "formats/fasta.h"

#include <gmock/gmock.h>

#include "drivers/formats/samples.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

class Fasta : public testing::Test {
protected:
    std::vector<Protein> read(std::string_view bytes) {
        const std::filesystem::path path = folder.write("db", bytes);
        return read_fasta({&path, 1}, report);
    }
    std::string refusal(std::string_view bytes) {
        return refusal_of([&] { read(bytes); });
    }

    const std::string clean = ">sp|P1|A first one\nPEPT\nIDEK\n>P2\nMBJOUXZ\n";
    const std::vector<Protein> proteins = {{"sp|P1|A", "first one", "PEPTIDEK"}, {"P2", "", "MBJOUXZ"}};
    ScratchFolder folder;
    ReadReport report;
};

TEST_F(Fasta, ReadsEveryWayOfSavingLikeTheCleanFile) {
    for (const std::string& form : {
             clean,
             gzipped(clean),
             utf16(clean),
             "\xEF\xBB\xBF" + clean,
             replaced(clean, "\n", "\r\n"),
             replaced(clean, "\n", "\r"),
             replaced(clean, "\n", " \n\n"),
             replaced(clean, "PEPT", "pept"),
             replaced(clean, "IDEK", "  5 ID\tE\u00A0K 8"),
             replaced(clean, "IDEK", "IDEK*"),
             replaced(clean, ">P2", "; a comment\n> P2"),
             replaced(clean, "A first", "A\tfirst"),
             replaced(clean, " ", "\u00A0"),
             clean.substr(0, clean.size() - 1),
             "# PEFF 1.0\n# //\n" + clean,
         }) {
        EXPECT_EQ(read(form), proteins) << form;
    }
    EXPECT_THAT(report.messages(), IsEmpty());
}

TEST_F(Fasta, SplitsAHeaderFromTheLineItIsGluedTo) {
    EXPECT_EQ(read(replaced(clean, "\n>", ">")), proteins);
    EXPECT_THAT(message_lines(report), HasSubstr("db:3: a header is glued"));
}

TEST_F(Fasta, KeepsInnerStopsAndWhateverADescriptionHolds) {
    EXPECT_THAT(read(">=A1 5'->3' \"x\" <b>\nPEP*TIDE\n"),
                ElementsAre(Protein{"=A1", "5'->3' \"x\" <b>", "PEP*TIDE"}));
}

TEST_F(Fasta, CountsTheEmptyAndRepeatedEntriesThatItLeavesOut) {
    EXPECT_EQ(read(">none\n" + clean + clean), proteins);
    EXPECT_EQ(report.skipped(), 3U);
    EXPECT_THAT(report.messages(),
                ElementsAre(HasSubstr("db:1: skipped an entry with no sequence"),
                            HasSubstr("db:7: skipped a repeat of an earlier entry (and 1 more)")));
}

TEST_F(Fasta, KeepsTwoSequencesUnderOneAccessionAndWarns) {
    EXPECT_THAT(read(">P1\nPEPK\n>P1\nTIDEK\n"), SizeIs(2));
    EXPECT_THAT(message_lines(report), HasSubstr("db:3: an accession is used again"));
}

TEST_F(Fasta, JoinsFilesInOrderWithoutRepeats) {
    const std::vector paths = {folder.write("a", clean), folder.write("b", ">P2\nMBJOUXZ\n>\nMK\n")};
    EXPECT_THAT(read_fasta(paths), ElementsAre(proteins[0], proteins[1], Protein{"unnamed_3", "", "MK"}));
}

TEST_F(Fasta, WarnsWhenItHasToGuessACodePage) {
    EXPECT_EQ(read(">P1 M\xFCller\nPEPK\n").at(0).description, "Müller");
    EXPECT_THAT(message_lines(report), HasSubstr("read as Windows-1252"));
}

TEST_F(Fasta, WarnsOfNucleotides) {
    read(">gene\nACGTTGCAN\n");
    EXPECT_THAT(message_lines(report), HasSubstr("DNA"));
}

TEST_F(Fasta, RefusesWhatIsNotAWholeDatabaseAndNamesThePlace) {
    EXPECT_THAT(refusal(""), HasSubstr("db: holds no protein sequences"));
    EXPECT_THAT(refusal("\nPEPTIDE\n"), HasSubstr("db:2: not FASTA"));
    EXPECT_THAT(refusal(">P1\nPEP\nsp|P2|B\nTIDE\n"), HasSubstr("db:3: \"|\" in the sequence of P1"));
    EXPECT_THAT(refusal(gzipped(clean).substr(0, 40)), HasSubstr("cut short"));
    EXPECT_THAT(refusal(">P1\n" + std::string(max_protein_residues + 1, 'A')),
                HasSubstr("exceeds the limit"));
}

TEST(FastaOnRealData, HasThePublishedNumbersOfEntriesAndResidues) {
    REQUIRE_PUBLIC_DATA();
    const auto counts = [](std::string_view file) {
        const std::vector<Protein> proteins = read_fasta(public_data(file));
        int residues = 0;
        for (const Protein& protein : proteins) residues += static_cast<int>(protein.sequence.size());
        return std::pair(static_cast<int>(proteins.size()), residues);
    };
    EXPECT_EQ(counts("fasta/human.fasta.gz"), std::pair(18552, 10629095));
    EXPECT_EQ(counts("fasta/contaminants.fasta"), std::pair(116, 38459));
    EXPECT_EQ(counts("formats/ambiguous.fasta"), std::pair(4, 911));
    EXPECT_EQ(counts("formats/pyteomics_test.peff"), std::pair(5, 1068));
}

}  // namespace
}  // namespace ionpilot::test

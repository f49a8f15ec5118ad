#include <set>

#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/public_data.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

TEST(ChimerasOnRealData, AddPeptides) {
    REQUIRE_PUBLIC_DATA();
    const auto peptides_with = [](const std::string& most) -> double {
        const ScratchFolder out;
        const Finished run =
            run_ionpilot({"search", public_data("dda/hek293_a.mzML"), public_data("dda/hek293_b.mzML"),
                          "--fasta", public_data("fasta/human.fasta.gz"), "--set",
                          "search.peptides_per_spectrum=" + most, "--out", out.path()});
        EXPECT_EQ(run.status, 0) << run.err;
        return read_summary(out.path())["identifications"]["peptides"];
    };
    EXPECT_GT(peptides_with("4"), 1.08 * peptides_with("1"));
}

TEST(DiaOnRealData, GivesAsManyPeptidesAsSagesWideWindowMode) {
    REQUIRE_PUBLIC_DATA();
    constexpr int best_of_sage = 159;  // From tools/bench/dia_sage.py.
    const ScratchFolder out;
    const Finished run = run_ionpilot({"search", public_data("dia/BCS_hela_narrow_3_2.mzML"), "--fasta",
                                       public_data("fasta/human.fasta.gz"), "--out", out.path()});
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_GE(read_summary(out.path())["identifications"]["peptides"], best_of_sage);
}

TEST(LinksOnRealData, AreThePublishedPairsAndSites) {
    REQUIRE_PUBLIC_DATA();
    const ScratchFolder out;
    const Finished run =
        run_ionpilot({"search", public_data("crosslink/ribosome_DSSO.mzML"), "--method", "crosslink-dsso",
                      "--fasta", public_data("crosslink/RibosomeGO.fasta"), "--out", out.path()});
    ASSERT_EQ(run.status, 0) << run.err;
    const auto link_of = [](const Row& row) {
        return std::set{row.text("spectrum_id"), row.text("sequence_a") + row.text("site_a"),
                        row.text("sequence_b") + row.text("site_b")};
    };
    std::set<std::set<std::string>> accepted;
    for (const Row& row : read_table(out / "crosslinks.tsv")) {
        if (row.text("decoy") == "0" && row.number("q_value") <= 0.01) accepted.insert(link_of(row));
    }
    const Table published = read_table(public_data("reference/ribosome_dsso.tsv"));
    EXPECT_GE(
        std::ranges::count_if(published, [&](const Row& row) { return accepted.contains(link_of(row)); }), 5);
    EXPECT_EQ(read_summary(out.path())["identifications"]["crosslinks"], accepted.size());
}

TEST(ExportedLibrary, AloneIdentifiesTheNextInjectionAndItsRunIsRecovered) {
    const ScratchFolder folder;
    const auto succeeds = [](const Words& words) {
        const Finished run = run_ionpilot(words);
        EXPECT_EQ(run.status, 0) << run.err;
    };
    for (const char* replicate : {"1", "2"})
        succeeds({"simulate", "--minutes", "0.1", "--set", "sample.generated_proteins=8", "--replicate",
                  replicate, "--out", folder / replicate});
    succeeds({"export", folder / "1", "--format", "library", "--to", folder / "library.txt"});
    succeeds(
        {"replay", folder / "2/run.journal", "--library", folder / "library.txt", "--out", folder / "alone"});

    std::set<std::pair<std::string, std::string>> truth;
    for (const Row& row : read_table(folder / "2/truth.tsv"))
        truth.emplace(row.text("spectrum_id"), row.text("sequence"));
    const Table psms = read_table(folder / "alone/psms.tsv");
    const auto is_right = [&](const Row& row) {
        return truth.contains({row.text("spectrum_id"), row.text("sequence")});
    };
    EXPECT_GT(std::ranges::count_if(psms, is_right), std::max(10.0, 0.8 * static_cast<double>(psms.size())));

    std::filesystem::rename(folder / "library.txt", folder / "moved.txt");
    EXPECT_THAT(run_ionpilot({"recover", folder / "alone"}).err,
                testing::HasSubstr("give that one with --library"));
    succeeds({"recover", folder / "alone", "--library", folder / "moved.txt"});
    EXPECT_EQ(read_table(folder / "alone/psms.tsv").size(), psms.size());

    std::string journal = read_whole_file(folder / "alone/run.journal");
    journal[100] ^= 1;  // In the first record, which says what kind each database is.
    folder.write("alone/run.journal", journal);
    succeeds({"recover", folder / "alone", "--library", folder / "moved.txt"});
    EXPECT_EQ(read_table(folder / "alone/psms.tsv").size(), psms.size());
}

}  // namespace
}  // namespace ionpilot::test

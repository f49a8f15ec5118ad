#include <string>

#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

TEST(MethodCommand, ListsTheBuiltInMethods) {
    EXPECT_THAT(run_ionpilot({"method", "list"}).out,
                testing::MatchesRegex("top-n .*\ntop-speed .*\ndia .*"));
}

TEST(MethodCommand, ShowsAMethodThatPassesItsOwnCheck) {
    const Finished shown = run_ionpilot({"method", "show", "--set", "dia.window_width=25Th", "dia"});
    const ScratchFolder folder;
    const Finished checked = run_ionpilot({"method", "check", folder.write("mine.toml", shown.out)});
    EXPECT_EQ(checked.status, 0);
    EXPECT_THAT(checked.out, HasSubstr("24 windows from m/z 400 to 1000"));
    EXPECT_EQ(checked.err, "");
}

TEST(MethodCommand, ReportsTheCycleTimeAndThePointsAcrossAPeak) {
    // 30 windows of 64 + 9 ms and a survey scan of 128 + 9 ms; for top-N, 20 scans of 32 + 9 ms.
    EXPECT_THAT(run_ionpilot({"method", "check", "dia-variable"}).out,
                HasSubstr("2.33 s, which gives 8.6 points across a peak of 20 s"));
    EXPECT_THAT(run_ionpilot({"method", "check", "top-n"}).out, HasSubstr("0.96 s, which gives 20.9 points"));
}

TEST(MethodCommand, WarnsOfTooFewPointsAcrossAPeak) {
    for (const char* change : {"dia.window_width=4 Th", "acquisition.peak_width=6 s"}) {
        const Finished checked = run_ionpilot({"method", "check", "dia", "--set", change});
        EXPECT_EQ(checked.status, 0);
        EXPECT_THAT(checked.err, HasSubstr("too few to quantify"));
    }
}

TEST(MethodCommand, ReportsAFaultWithItsFileAndLine) {
    const ScratchFolder folder;
    const std::string file = folder.write("mine.toml", "[dda]\n\ntopn = 5\n");
    const Finished checked = run_ionpilot({"method", "check", file});
    EXPECT_EQ(checked.status, 2);
    EXPECT_EQ(checked.out, "");
    EXPECT_EQ(checked.err, file + ":3: unknown key \"dda.topn\"; did you mean \"dda.top_n\"?\n");
}

TEST(MethodCommand, AsksForTextInPlaceOfABinaryFile) {
    const ScratchFolder folder;
    for (const std::string& bytes :
         {std::string("binary\0\0", 8), std::string("\xD0\xCF\x11\xE0"), std::string("SQLite format 3")}) {
        const Finished checked = run_ionpilot({"method", "check", folder.write("mine.meth", bytes)});
        EXPECT_EQ(checked.status, 2);
        EXPECT_THAT(checked.err, HasSubstr("plain text"));
        EXPECT_THAT(checked.err, testing::Not(HasSubstr("msconvert")));
    }
}

TEST(MethodCommand, WarnsOfAGuessedCodePage) {
    const ScratchFolder folder;
    const Finished guessed =
        run_ionpilot({"method", "check", folder.write("old.toml", "dda.top_n = 5 # 5 \xB5g\n")});
    EXPECT_EQ(guessed.status, 0);
    EXPECT_THAT(guessed.err, HasSubstr("old.toml: text that is not UTF-8 is read as Windows-1252"));
    EXPECT_EQ(run_ionpilot({"method", "check", folder.write("new.toml", "dda.top_n = 5 # 5 \u00B5g\n")}).err,
              "");
}

TEST(MethodCommand, WarnsOfAKeyThatNoStrategyReads) {
    const Finished checked = run_ionpilot({"method", "check", "top-n", "--set", "dia.overlap=1 Th"});
    EXPECT_EQ(checked.status, 0);
    EXPECT_THAT(checked.err, HasSubstr("dia.overlap has no effect"));
}

TEST(MethodCommand, KeepsAListsTextFromForgingALineOfTheLog) {
    const ScratchFolder folder;
    const std::string method = folder.write("m.toml", "[exclusion]\nlist = 'list.csv'\n");
    for (const char* list : {"mz,\"a\nb\x1b[2J\"\n500,1\n", "mz\n\"a\nb\x1b[2J\"\n"}) {
        folder.write("list.csv", list);
        EXPECT_THAT(run_ionpilot({"method", "check", method}).err, HasSubstr("a b [2J"));
    }
}

TEST(MethodCommand, WarnsOfAFileThatSetsNothing) {
    const ScratchFolder folder;
    EXPECT_THAT(run_ionpilot({"method", "check", folder.write("m.toml", "")}).err,
                HasSubstr("m.toml sets nothing, so the method is \"top-n\""));
}

}  // namespace
}  // namespace ionpilot::test

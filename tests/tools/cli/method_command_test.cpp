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

TEST(MethodCommand, ReportsAFaultWithItsFileAndLine) {
    const ScratchFolder folder;
    const std::string file = folder.write("mine.toml", "[dda]\n\ntopn = 5\n");
    const Finished checked = run_ionpilot({"method", "check", file});
    EXPECT_EQ(checked.status, 2);
    EXPECT_EQ(checked.out, "");
    EXPECT_EQ(checked.err, file + ":3: unknown key \"dda.topn\"; did you mean \"dda.top_n\"?\n");
}

TEST(MethodCommand, WarnsOfAKeyThatNoStrategyReads) {
    const Finished checked = run_ionpilot({"method", "check", "top-n", "--set", "dia.overlap=1 Th"});
    EXPECT_EQ(checked.status, 0);
    EXPECT_THAT(checked.err, HasSubstr("dia.overlap has no effect"));
}

}  // namespace
}  // namespace ionpilot::test

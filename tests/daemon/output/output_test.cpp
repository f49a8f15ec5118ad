#include <algorithm>
#include <optional>
#include <sstream>
#include <string>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "base/input_error.h"
#include "output/atomic_file.h"
#include "output/output_folder.h"
#include "output/printable.h"
#include "output/tsv_writer.h"
#include "support/scratch_folder.h"
#include "support/table.h"

namespace ionpilot {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;

template <typename Cell>
std::string written(const Cell& cell) {
    std::ostringstream stream;
    TsvWriter(stream, {"x"}).row(cell);
    return stream.str().substr(2, stream.str().size() - 3);
}

TEST(Printable, KeepsUtf8AndReplacesAllElse) {
    EXPECT_EQ(printable("β-casein 蛋白 🧪"), "β-casein 蛋白 🧪");
    EXPECT_EQ(printable("a\tb\r\n\x1b[2J\xC2\x9B"), "a b   [2J ");
    EXPECT_EQ(printable("5 \xB5g"), "5 \uFFFDg");
    EXPECT_EQ(printable("\xC0\xAF"), "\uFFFD\uFFFD") << "an overlong slash";
    EXPECT_EQ(printable("\xED\xA0\x80"), "\uFFFD\uFFFD\uFFFD") << "a surrogate";
    EXPECT_EQ(printable("\xE8\x9B"), "\uFFFD\uFFFD") << "cut short";
}

TEST(TsvWriter, WritesEachKindOfCell) {
    std::ostringstream stream;
    TsvWriter table(stream, {"a", "b", "c", "d", "e", "f"});
    table.row("scan=1", -3, true, Fixed{-445.12002, 3}, Significant{0.000012345, 3}, std::optional<int>());
    EXPECT_EQ(stream.str(), "a\tb\tc\td\te\tf\nscan=1\t-3\t1\t-445.120\t1.23e-05\t\n");
    EXPECT_THROW(table.row(1, 2), std::logic_error);
}

TEST(TsvWriter, KeepsTextFromBecomingAFormulaOrACell) {
    EXPECT_EQ(written("=1+1"), "'=1+1");
    EXPECT_EQ(written("+1"), "'+1");
    EXPECT_EQ(written("-1"), "'-1");
    EXPECT_EQ(written("\t@SUM(A1)"), "' @SUM(A1)");
    EXPECT_EQ(written("a\tb\nc"), "a b c");
    EXPECT_EQ(written("5\" disk"), "\"5\"\" disk\"");
}

RC_GTEST_PROP(TsvWriter, AnyTextStaysInItsCell, (const std::string& text)) {
    std::ostringstream stream;
    TsvWriter(stream, {"text", "after"}).row(text, 7);
    const test::Table table = test::parse_table(stream.str());
    RC_ASSERT(table.size() == 1U);
    RC_ASSERT(table[0].text("text").ends_with(printable(text)));
    RC_ASSERT(table[0].text("after") == "7");
}

TEST(AtomicFile, ReplacesTheOldFileOnlyOnCommit) {
    const test::ScratchFolder folder;
    const fs::path path = folder.write("table.tsv", "old");
    AtomicFile file(path);
    file.stream() << "new" << std::flush;
    EXPECT_EQ(test::read_whole_file(path), "old");
    file.commit();
    EXPECT_EQ(test::read_whole_file(path), "new");
}

TEST(AtomicFile, LeavesNothingWhenAWriteFailed) {
    const test::ScratchFolder folder;
    {
        AtomicFile file(folder / "table.tsv");
        file.stream().setstate(std::ios::badbit);
        EXPECT_THAT([&] { file.commit(); }, ThrowsMessage<std::system_error>(HasSubstr("table.tsv")));
    }
    EXPECT_TRUE(fs::is_empty(folder.path()));
}

TEST(OutputFolder, AnEarlierRunNeedsForceAndOtherFilesSurvive) {
    const test::ScratchFolder folder;
    folder.write("notes.txt", "mine");
    EXPECT_NO_THROW(check_output_folder(folder.path(), false));
    folder.write("psms.tsv", "");
    EXPECT_THAT([&] { check_output_folder(folder.path(), false); },
                ThrowsMessage<InputError>(HasSubstr("--force")));
    EXPECT_NO_THROW(check_output_folder(folder.path(), true));
    remove_run_files(folder.path());
    EXPECT_FALSE(fs::exists(folder / "psms.tsv"));
    EXPECT_TRUE(fs::exists(folder / "notes.txt"));
}

TEST(OutputFolder, AFileIsNoFolder) {
    const test::ScratchFolder folder;
    EXPECT_THROW(check_output_folder(folder.write("file", ""), true), InputError);
}

TEST(OutputFolder, ARunGetsANewFolderDirectlyUnderTheParent) {
    const test::ScratchFolder scratch;
    const fs::path parent = scratch / "runs";
    EXPECT_EQ(create_run_folder(parent, "QC 1.raw"), parent / "QC_1.raw");
    EXPECT_EQ(create_run_folder(parent, "QC 1.raw"), parent / "QC_1.raw-2");
    EXPECT_EQ(create_run_folder(parent, "../up"), parent / "up");
    EXPECT_EQ(create_run_folder(parent, "a/../../b"), parent / "a_.._.._b");
    EXPECT_EQ(create_run_folder(parent, ".."), parent / "run");
    EXPECT_EQ(create_run_folder(parent, std::string(5000, 'x')), parent / std::string(100, 'x'));
    fs::create_directory_symlink(scratch.path(), parent / "link");
    EXPECT_EQ(create_run_folder(parent, "link"), parent / "link-2");
}

}  // namespace
}  // namespace ionpilot

#include "method/dia_files.h"

#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include <gmock/gmock.h>

#include "base/input_error.h"
#include "method/method.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

std::vector<MzRange> windows_listed_in(std::string_view bytes) {
    const ScratchFolder folder;
    return read_window_list(folder.write("windows.csv", bytes));
}

auto is_refused_with(const std::string& text) {
    return testing::ThrowsMessage<InputError>(testing::HasSubstr(text));
}

TEST(WindowList, IsReadHoweverItWasSaved) {
    for (const char* bytes : {
             "400.5,420.5\n420.5,1000.5\n",
             "400,5\t420,5\r420,5\t1000,5",
             "\xef\xbb\xbfStart (m/z),End (m/z)\r\n400.5,420.5\r\n,\r\n420.5,\"1,000.5\"\r\n",
             "sep=;\nMy windows, again;\n\nend;start;note\n420,5;400,5;\"a;\nb\"\n1.000,5;420,5;5\" long\n",
             "Start\tEnd\tMargin\n401\t420\t0.5\n421\t1000\t0.5\n",
             "Start,End,Start margin,End margin\n401,420.5,0.5,0\n420.5,1000,,0.5\n",
             "Compound,m/z,z,Isolation Window (m/z)\n,410.5,2,20\n,710.5,2,580\n",
         }) {
        EXPECT_THAT(windows_listed_in(bytes),
                    testing::ElementsAre(MzRange{400.5, 420.5}, MzRange{420.5, 1000.5}))
            << bytes;
    }
}

TEST(WindowList, HasItsFaultsNamedByLine) {
    const auto reading = [](const std::string& bytes) {
        return [bytes] { std::ignore = windows_listed_in(bytes); };
    };
    EXPECT_THAT(reading("start,end\n400,420\n\n420,44O\n"), is_refused_with("windows.csv:4: end is \"44O\""));
    EXPECT_THAT(reading("start,end\n400\n"), is_refused_with(":2: end is \"\": expected a number from 50"));
    EXPECT_THAT(reading("400,42O\n420,440\n"), is_refused_with(":1: column 2 is \"42O\""));
    EXPECT_THAT(reading("start,end\n#N/A,420\n"), is_refused_with(":2: start is \"#N/A\""));
    EXPECT_THAT(reading("420,400\n"), is_refused_with(":1: the window from 420 to 400 is empty"));
    EXPECT_THAT(reading("400,420,5\n"), is_refused_with(":1: without a header"));
    EXPECT_THAT(reading("m/z,z\n400,2\n"), is_refused_with(":1: a column is missing"));
    EXPECT_THAT(reading("a,b\n400,420\n"), is_refused_with(":1: no header is recognised"));
    EXPECT_THAT(reading("start,end\n\"400,420\n420,440\n"), is_refused_with(":2: a quote is never closed"));
    EXPECT_THAT(reading("start,end\n"), is_refused_with("no windows"));
    std::string many;
    for (int i = 0; i <= max_dia_windows; ++i) many += "400,420\n";
    EXPECT_THAT(reading(many), is_refused_with(":2001: there are more than 2000"));
}

TEST(PrecursorList, CountsALibrarysPrecursorOnceHoweverManyFragmentsItHas) {
    const ScratchFolder folder;
    const auto library = folder.write(
        "library.tsv",
        "PrecursorMz\tProductMz\tDecoy\n500.5\t200\t0\n500.5\t300\t0\n600\t200\t1.0\n700\t200\t0\n");
    EXPECT_THAT(read_precursor_list(library), testing::ElementsAre(500.5, 700));
}

TEST(PrecursorList, MayBeOneColumnWithoutAHeader) {
    const ScratchFolder folder;
    EXPECT_THAT(read_precursor_list(folder.write("plain.txt", "My precursors\n\n500.5\n700\n")),
                testing::ElementsAre(500.5, 700));
}

TEST(PrecursorList, TakesTheAcceptedPrecursorsOfARunsFolder) {
    const ScratchFolder folder;
    folder.write("psms.tsv",
                 "charge\tprecursor_mz\tpeptide\tdecoy\tq_value\n2\t600.301\tAK\t0\t0\n2\t600.302\tAK\t0\t0\n"
                 "3\t400.5\tAK\t0\t0.01\n2\t700\tCK\t0\t0.2\n2\t800\tDK\t1\t0\n");
    EXPECT_THAT(read_precursor_list(folder.path()), testing::ElementsAre(600.301, 400.5));
}

TEST(DiaMethod, FindsItsFilesBesideIt) {
    const ScratchFolder folder;
    folder.write("windows.csv", "400,500\n");
    const auto file = folder.write("mine.toml", "base = 'dia'\n[dia]\nwindow_list = 'windows.csv'\n");
    EXPECT_THAT(load_method(file.string()).acquisition.dia.listed, testing::ElementsAre(MzRange{400, 500}));
}

TEST(DiaMethod, IsRefusedWhereItsKeysCannotAllHold) {
    const auto dynamic_with = [](const std::string& change) {
        return [change] { std::ignore = load_method("dia-dynamic", {}, std::vector{change}); };
    };
    EXPECT_THAT(dynamic_with("dia.staggered=true"), is_refused_with("cannot be demultiplexed"));
    EXPECT_THAT(dynamic_with("dia.range=[300, 900]"), is_refused_with("leaves out part of dia.range"));
    EXPECT_THAT(dynamic_with("dia.min_width=30 Th"), is_refused_with("lies outside dia.min_width"));
    EXPECT_THAT(dynamic_with("dia.window_width=1 Th"), is_refused_with("at least 2 Th"));
    const ScratchFolder folder;
    EXPECT_THAT(dynamic_with("dia.precursors=" + folder.write("far.csv", "1500\n").string()),
                is_refused_with("no accepted precursor within dia.range"));
}

}  // namespace
}  // namespace ionpilot::test

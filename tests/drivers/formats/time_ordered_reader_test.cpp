#include "formats/time_ordered_reader.h"

#include <algorithm>
#include <cstdlib>
#include <system_error>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "drivers/formats/samples.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

SpectrumXml spectrum_at(int seconds, const std::string& id = "") {
    return {.id = id, .scan = cv(1000016, std::to_string(seconds), "UO:0000010")};
}

RC_GTEST_PROP(TimeOrderedReader, GivesAStableSortOfTheFileNumberedAnew, (bool gzip, bool in_order)) {
    auto times = *rc::gen::nonEmpty(
        rc::gen::resize(12, rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 40))));
    if (in_order) std::ranges::sort(times);
    std::vector<SpectrumXml> spectra(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) spectra[i] = spectrum_at(times[i], std::to_string(i));
    const std::string file = gzip ? gzipped(mzml(spectra)) : mzml(spectra);

    Reading expected = read_spectra(file);
    std::ranges::stable_sort(expected.scans, {}, [](const RecordedScan& scan) { return scan.header.time_s; });
    for (std::size_t i = 0; i < expected.scans.size(); ++i) expected.scans[i].header.sequence = i + 1;
    RC_ASSERT(same_scans(read_in_time_order(file), expected));
}

TEST(TimeOrderedReader, ComparesTimesAcrossUnits) {
    const Reading reading = read_in_time_order(mzml({{.id = "one minute"}, spectrum_at(30, "half")}));
    EXPECT_EQ(reading.scans.at(0).id, "half");
}

TEST(TimeOrderedReader, KeepsAScanWithNoTimeBehindTheOneBeforeIt) {
    const Reading reading =
        read_in_time_order(mzml({spectrum_at(9), {.id = "untimed", .scan = ""}, spectrum_at(5)}));
    EXPECT_EQ(reading.scans.at(2).id, "untimed");
    EXPECT_EQ(reading.scans.at(2).header.time_s, 9);
}

TEST(TimeOrderedReader, NeedsATemporaryFileOnlyWhenTheFileIsOutOfOrder) {
    const ScratchFolder folder;
    const auto ordered = folder.write("ordered", gzipped(mzml({spectrum_at(1), spectrum_at(2)})));
    const auto shuffled = folder.write("shuffled", mzml({spectrum_at(2), spectrum_at(1)}));
    const std::filesystem::path usual = std::filesystem::temp_directory_path();
    setenv("TMPDIR", (folder / "absent").c_str(), 1);
    EXPECT_NO_THROW(TimeOrderedReader{ordered});
    EXPECT_THROW(TimeOrderedReader{shuffled}, std::system_error);
    setenv("TMPDIR", usual.c_str(), 1);
}

}  // namespace
}  // namespace ionpilot::test

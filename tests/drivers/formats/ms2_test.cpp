#include <gmock/gmock.h>

#include "drivers/formats/samples.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::SizeIs;

TEST(Ms2, ReadsChargesTimesAndPeaks) {
    const Reading reading = read_spectra(
        "H\tExtractor\tMakeMS2\r\n"
        "S\t000010\t000010\t636.34\r\nI\tRTime\t1.5\r\nZ\t2\t1271.67\r\n187.4 12.5\r\n"
        "S\t11\t11\t745.27\r\nZ\t2\t1489.53\r\nZ\t3\t2233.79\r\n193.1 19.5 0 0");
    ASSERT_THAT(reading.scans, SizeIs(2));
    EXPECT_EQ(reading.scans[0].id, "scan=10");
    EXPECT_EQ(reading.scans[0].header,
              (ScanHeader{.sequence = 1, .level = 2, .time_s = 90, .precursors = {Precursor{636.34, 2}}}));
    EXPECT_THAT(reading.scans[0].mz, ElementsAre(187.4));
    EXPECT_THAT(reading.scans[1].header.precursors, ElementsAre(Precursor{745.27}));
    EXPECT_THAT(reading.scans[1].header.possible_charges, ElementsAre(2, 3));
    EXPECT_THAT(reading.scans[1].intensity, ElementsAre(19.5));
}

TEST(Ms2, PrefersTheRefinedMassOfAZLine) {
    const Reading reading = read_spectra("S 1 1 636.84\nZ 2 1271.67272\n187.4 12.5\n");
    EXPECT_NEAR(reading.scans.at(0).header.precursors[0].mz, 636.34, 1e-5);
}

TEST(Ms2, ReadsGzipAndSkipsTheSpectrumInWhichItIsCutShort) {
    const std::string first = "S 1 1 500.25\n100.5 10\n";
    const std::string packed = gzipped(first + "S 2 2 600.25\n187.4 1234567\n");
    EXPECT_THAT(read_spectra(packed).scans, SizeIs(2));
    const Reading reading = read_spectra(packed.substr(0, packed.size() - 12));
    EXPECT_TRUE(same_scans(reading, read_spectra(first)));
    EXPECT_THAT(reading.messages, testing::HasSubstr("sample:3: skipped a spectrum that is cut short"));
}

}  // namespace
}  // namespace ionpilot::test

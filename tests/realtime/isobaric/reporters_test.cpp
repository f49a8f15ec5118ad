#include "quantitation/reporters.h"

#include <gmock/gmock.h>

#include "support/drawn_spectrum.h"

namespace ionpilot {
namespace {

TEST(Reporters, AreTheHighestPointNearEachChannelOfTheTag) {
    test::DrawnSpectrum spectrum;
    spectrum.peak(126.1270, 3).peak(126.1277, 9).peak(127.1248, 20).peak(127.1311, 30).peak(128.14, 99);
    spectrum.peak(131.1382, 40).peak(131.1445, 50).peak(134.1482, 60).peak(135.1516, 70);
    const auto read = [&](IsobaricTag tag) { return reporter_intensities(spectrum.scan().peaks, {tag}); };
    using testing::ElementsAre;
    EXPECT_THAT(read(IsobaricTag::tmt6), ElementsAre(9, 20, 0, 0, 0, 40));
    EXPECT_THAT(read(IsobaricTag::tmt10), ElementsAre(9, 20, 30, 0, 0, 0, 0, 0, 0, 40));
    EXPECT_THAT(read(IsobaricTag::tmt11), ElementsAre(9, 20, 30, 0, 0, 0, 0, 0, 0, 40, 50));
    EXPECT_THAT(read(IsobaricTag::tmtpro16),
                ElementsAre(9, 20, 30, 0, 0, 0, 0, 0, 0, 40, 50, 0, 0, 0, 0, 60));
    EXPECT_THAT(read(IsobaricTag::tmtpro18),
                ElementsAre(9, 20, 30, 0, 0, 0, 0, 0, 0, 40, 50, 0, 0, 0, 0, 60, 0, 70));
}

TEST(Reporters, CanBeReadAtUnitResolutionForSixChannelsOnly) {
    EXPECT_TRUE(separates_channels({IsobaricTag::tmt6, Tolerance::dalton(0.4)}));
    EXPECT_TRUE(separates_channels({IsobaricTag::tmtpro18, Tolerance::dalton(0.003)}));
    EXPECT_FALSE(separates_channels({IsobaricTag::tmt10, Tolerance::dalton(0.0032)}));
}

}  // namespace
}  // namespace ionpilot

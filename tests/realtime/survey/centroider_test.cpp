#include "survey/centroider.h"

#include <algorithm>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "drawn_scan.h"

namespace ionpilot {
namespace {

using test::DrawnProfile;
using testing::DoubleNear;
using testing::ElementsAre;

std::vector<Mz> centroid_mzs(Peaks profile, std::size_t capacity = 100) {
    Centroider centroider(capacity);
    const Peaks centroids = centroider.centroid(profile);
    return {centroids.mz.begin(), centroids.mz.end()};
}

RC_GTEST_PROP(Centroider, FindsAGaussiansCentreAndHeightHoweverItIsSampled, ()) {
    const Mz centre = 600 + *rc::gen::inRange(0, 1000) * 1e-5;
    const Mz width = 0.012;
    const double points_across = *rc::gen::resize(100, rc::gen::inRange(20, 200)) / 10.0;
    DrawnProfile profile({599.9, 600.1}, width / points_across);
    profile.peak(centre, width, 5000);

    Centroider centroider(4);
    const Peaks centroids = centroider.centroid(profile.peaks());
    RC_ASSERT(centroids.size() == 1U);
    RC_ASSERT(std::abs(error_ppm(centroids.mz[0], centre)) < 0.3);
    RC_ASSERT(std::abs(centroids.intensity[0] / 5000 - 1) < 0.03);
}

TEST(Centroider, PartsPeaksThatMeetInAValley) {
    DrawnProfile profile({799.9, 800.1}, 0.004);
    profile.peak(800, 0.016, 1000).peak(800.028, 0.016, 600);
    EXPECT_THAT(centroid_mzs(profile.peaks()),
                ElementsAre(DoubleNear(800, 0.001), DoubleNear(800.028, 0.001)));
}

TEST(Centroider, TakesARaggedIonTrapPeakAsOne) {
    DrawnProfile profile({498, 502}, 0.04);
    profile.peak(500.01, 0.6, 1000);
    for (std::size_t i = 0; i < profile.intensity.size(); i += 2) profile.intensity[i] *= 0.92F;
    EXPECT_THAT(centroid_mzs(profile.peaks()), ElementsAre(DoubleNear(500.01, 0.01)));
}

TEST(Centroider, DoesNotJoinPeaksAcrossPointsThatWereLeftOut) {
    const std::vector<Mz> mz{400.00, 400.01, 400.02, 400.30, 400.31, 400.32, 450};
    const std::vector<float> intensity{90, 100, 90, 90, 100, 90, 95};
    EXPECT_THAT(centroid_mzs({mz, intensity}),
                ElementsAre(DoubleNear(400.01, 1e-6), DoubleNear(400.31, 1e-6), 450));
}

TEST(Centroider, PutsAFlatTopInItsMiddle) {
    const std::vector<Mz> mz{100.0, 100.1, 100.2, 100.3, 100.4, 100.5, 100.6};
    const std::vector<float> intensity{0, 10, 80, 80, 80, 10, 0};
    EXPECT_THAT(centroid_mzs({mz, intensity}), ElementsAre(DoubleNear(100.3, 1e-6)));
}

TEST(Centroider, KeepsTheStrongestPeaksWhenThereAreTooMany) {
    DrawnProfile profile({499, 530}, 0.02);
    for (int i = 0; i < 30; ++i) profile.peak(500 + i, 0.1, i == 3 || i == 28 ? 900 : 100 + i);
    EXPECT_THAT(centroid_mzs(profile.peaks(), 2), ElementsAre(DoubleNear(503, 1e-3), DoubleNear(528, 1e-3)));
}

RC_GTEST_PROP(Centroider, GivesValidPeaksForAnyProfile,
              (const std::vector<std::pair<std::uint8_t, std::uint8_t>>& points)) {
    std::vector<Mz> mz;
    std::vector<float> intensity;
    for (const auto& [step, level] : points) {
        mz.push_back((mz.empty() ? 300 : mz.back()) + step % 4 * 0.01);
        intensity.push_back(level % 8 == 0 ? 0 : std::ldexp(1.0F, level - 128));
    }
    Centroider centroider(16);
    const Peaks centroids = centroider.centroid({mz, intensity});
    RC_ASSERT(std::ranges::is_sorted(centroids.mz));
    RC_ASSERT(std::ranges::all_of(centroids.mz, [&](Mz at) { return at >= mz.front() && at <= mz.back(); }));
    RC_ASSERT(std::ranges::all_of(centroids.intensity,
                                  [](float height) { return height > 0 && std::isfinite(height); }));
}

TEST(Centroider, SumsTheArrivalsOfOneIonInAMobilityFrame) {
    const std::vector<Mz> mz{700.000, 700.000, 700.004, 700.004, 700.008, 700.008, 700.5, 700.5};
    const std::vector<float> intensity{5, 5, 20, 20, 4, 6, 7, 8};
    ASSERT_TRUE(is_mobility_frame({mz, intensity}));
    Centroider centroider;
    const Peaks merged = centroider.merge_mobility({mz, intensity});
    ASSERT_EQ(merged.size(), 2);
    EXPECT_NEAR(merged.mz[0], 700.004, 1e-9);
    EXPECT_EQ(merged.intensity[0], 60);
    EXPECT_EQ(merged.intensity[1], 15);
    EXPECT_FALSE(is_mobility_frame(merged));
}

}  // namespace
}  // namespace ionpilot

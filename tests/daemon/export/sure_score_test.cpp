#include "export/sure_score.h"

#include <limits>
#include <vector>

#include <gtest/gtest.h>

#include "base/random.h"

namespace ionpilot {
namespace {

constexpr float no_score = std::numeric_limits<float>::infinity();

/// By pooling adjacent violators. The winners are best first, with distinct scores.
float by_isotonic_fit(const std::vector<Winner>& winners, int decoys_per_target, double max_error) {
    struct Pool {
        double decoys;
        double size;
        float least_score;
    };
    std::vector<Pool> pools;
    for (const Winner& winner : winners) {
        Pool pool{winner.decoy ? 1.0 : 0.0, 1, winner.score};
        for (; !pools.empty() && pools.back().decoys * pool.size >= pool.decoys * pools.back().size;
             pools.pop_back()) {
            pool.decoys += pools.back().decoys;
            pool.size += pools.back().size;
        }
        pools.push_back(pool);
    }
    float least = no_score;
    for (const Pool& pool : pools) {
        if (pool.decoys < max_error * decoys_per_target * (pool.size - pool.decoys)) least = pool.least_score;
    }
    return least;
}

TEST(LeastSureScore, IsWhereAnIsotonicFitOfTheDecoysPassesTheLimit) {
    Random random(1);
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<Winner> winners(random.below(300));
        for (std::size_t i = 0; i < winners.size(); ++i)
            winners[i] = {-static_cast<float>(i), random.below(600) < i};
        const int decoys_per_target = 1 + trial % 3;
        const double max_error = random.uniform(0.001, 0.3);
        EXPECT_EQ(least_sure_score(winners, decoys_per_target, max_error),
                  by_isotonic_fit(winners, decoys_per_target, max_error));
    }
}

TEST(LeastSureScore, TakesEqualScoresTogether) {
    EXPECT_EQ(least_sure_score({{2, false}, {1, false}, {1, true}}, 1, 0.01), 2);
    EXPECT_EQ(least_sure_score({{1, false}, {1, true}}, 1, 0.01), no_score);
}

}  // namespace
}  // namespace ionpilot

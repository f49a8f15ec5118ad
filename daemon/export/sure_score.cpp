#include "export/sure_score.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

namespace ionpilot {

/// An isotonic fit of the ratio crosses a level where the running sum of that level for each target, less one
/// for each decoy, has its peak. So the fit itself is not needed.
float least_sure_score(std::vector<Winner> winners, int decoys_per_target, double max_error) {
    // Decoys come first among equal scores, so that no peak lies within a tie.
    std::ranges::sort(winners, std::greater{},
                      [](const Winner& winner) { return std::pair(winner.score, winner.decoy); });
    float least = std::numeric_limits<float>::infinity();
    double targets = 0;
    double decoys = 0;
    double peak = 0;
    for (const Winner& winner : winners) {
        ++(winner.decoy ? decoys : targets);
        if (const double sum = max_error * targets - decoys / decoys_per_target; sum > peak) {
            peak = sum;
            least = winner.score;
        }
    }
    return least;
}

}  // namespace ionpilot

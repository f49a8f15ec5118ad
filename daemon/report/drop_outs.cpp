#include "report/drop_outs.h"

#include <functional>

#include "learning/median.h"

namespace ionpilot {

void DropOuts::add(RunTime time_s, double current, std::size_t scans) {
    constexpr std::size_t rounds_remembered = 5;
    constexpr double fallen_share = 0.1;
    constexpr Seconds longest_s = 10;
    // A longer fall is a new level, as after a peak or a gradient.
    if (fall_ && time_s - fall_->since_s > longest_s) {
        fall_.reset();
        usual_.clear();
    }
    if (usual_.size() == rounds_remembered &&
        current < fallen_share * median_of<rounds_remembered>(usual_, std::identity())) {
        if (!fall_) fall_ = Fall{time_s};
        fall_->scans += scans;
        return;
    }
    if (fall_) {
        ++count_;
        scans_ += fall_->scans;
        fall_.reset();
    }
    usual_.push_back(current);
    if (usual_.size() > rounds_remembered) usual_.pop_front();
}

}  // namespace ionpilot

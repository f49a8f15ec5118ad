#include "replay/recording.h"

#include <cstdint>
#include <utility>

namespace ionpilot {

Recording::Recording(const std::filesystem::path& path, bool recorded_budget,
                     const ProgressCallback& on_opening)
    : path_(path), recorded_budget_(recorded_budget), reader_(path, on_opening) {
    prepare_current();
}

void Recording::advance() {
    ahead_.pop_front();
    prepare_current();
}

bool Recording::read_one_more() {
    RecordedScan scan;
    exhausted_ = exhausted_ || !reader_.next(scan);
    if (!exhausted_) ahead_.push_back(std::move(scan));
    return !exhausted_;
}

void Recording::prepare_current() {
    if (ahead_.empty() && !read_one_more()) return;
    if (!recorded_budget_ || ahead_.front().header.level != 1) return;
    std::uint32_t budget = 0;
    while (ahead_.size() <= max_lookahead && read_one_more() && ahead_.back().header.level != 1) {
        if (ahead_.back().header.level == 2) ++budget;
    }
    ahead_.front().header.request_budget = budget;
}

}  // namespace ionpilot

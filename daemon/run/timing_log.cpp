#include "run/timing_log.h"

#include <string>
#include <vector>

namespace ionpilot {
namespace {

std::vector<std::string> timing_columns() {
    std::vector<std::string> columns{"scan", "ms_level", "searches_waiting", "start_ns"};
    for (const std::string_view stamp : stamp_names) columns.push_back(std::string(stamp) + "_ns");
    return columns;
}

}  // namespace

TimingLog::TimingLog(const std::filesystem::path& folder)
    : output_(folder / file_name), table_(output_.stream(), timing_columns()) {}

void TimingLog::add(const ScanTiming& timing) {
    const Stamps& stamps = timing.stamps;
    std::vector<std::optional<std::int64_t>> ends(stage_count);
    for (std::size_t stage = 0; stage < stage_count; ++stage) {
        if (const auto end = stamps.end_of(static_cast<Stage>(stage)))
            ends[stage] = std::chrono::nanoseconds(*end - stamps.start()).count();
    }
    table_.row(stamps.sequence(), stamps.level(), timing.searches_waiting,
               std::chrono::nanoseconds(stamps.start().time_since_epoch()).count(), ends);
}

}  // namespace ionpilot

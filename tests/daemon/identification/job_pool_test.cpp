#include "identification/job_pool.h"

#include <map>
#include <numeric>
#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "formats/recorded_scan.h"

namespace ionpilot {
namespace {

RecordedScan numbered_scan(std::uint64_t number, std::size_t peak_count) {
    RecordedScan scan{.header = {.sequence = number}, .id = "scan=" + std::to_string(number)};
    scan.mz.resize(peak_count);
    scan.intensity.resize(peak_count);
    std::iota(scan.mz.begin(), scan.mz.end(), 1e4 * static_cast<double>(number));
    std::iota(scan.intensity.begin(), scan.intensity.end(), static_cast<float>(number));
    return scan;
}

RC_GTEST_PROP(JobPool, ReturnsEachScanIntactWhateverTheOrderOfRelease, ()) {
    JobPool pool(std::size_t{64} << 10);
    std::map<JobId, RecordedScan> held;
    const auto release_one = [&] {
        const auto node =
            held.extract(std::next(held.begin(), *rc::gen::inRange<std::ptrdiff_t>(0, std::ssize(held))));
        const RecordedScan& stored = node.mapped();
        const SearchJob& job = pool[node.key()];
        RecordedScan loaded = numbered_scan(0, job.peak_count);
        RC_ASSERT(pool.load_peaks(node.key(), loaded.mz.data(), loaded.intensity.data()).size() ==
                  stored.mz.size());
        RC_ASSERT(
            (loaded.mz == stored.mz && loaded.intensity == stored.intensity && job.header == stored.header));
        RC_ASSERT(std::string(job.spectrum_id.begin(), job.spectrum_id.end()) == stored.id);
        pool.release(node.key());
    };
    for (std::uint64_t number = 1; number <= 30; ++number) {
        const RecordedScan scan = numbered_scan(number, *rc::gen::inRange<std::size_t>(0, 2000));
        while (!pool.has_room_for(scan.mz.size())) release_one();
        RC_ASSERT(held.emplace(pool.store(scan.view()), scan).second);
    }
    while (!held.empty()) release_one();
    RC_ASSERT(pool.has_room_for(4600));
    RC_ASSERT(!pool.has_room_for(5500));
}

}  // namespace
}  // namespace ionpilot

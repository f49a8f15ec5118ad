#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "acquisition/adaptive/chance_model.h"
#include "acquisition/adaptive/fill_steps.h"
#include "base/scan.h"

namespace ionpilot {

/// A scan of one trace that has been proposed or requested.
struct Attempt {
    RequestId id = 0;  ///< 0 until it is requested.
    std::uint32_t slot = 0;
    std::uint32_t serial = 0;  ///< Of the trace in that slot.
    std::size_t step = 0;      ///< Of the FillSteps.
    float chance = 0;
    ChanceModel::Precursor precursor;
};

/// The latest requested attempts. A result that comes after its attempt has given way is not used.
/// Only the constructor allocates.
class SentAttempts {
public:
    void add(const Attempt& attempt) noexcept { ring_[attempt.id % ring_.size()] = attempt; }

    /// Null for any other request.
    [[nodiscard]] const Attempt* find(RequestId id) const noexcept {
        const Attempt& attempt = ring_[id % ring_.size()];
        return id != 0 && attempt.id == id ? &attempt : nullptr;
    }

    /// Times the scan before this one, if that followed one of its own kind and so ran at its own pace.
    void time_scans(const ScanHeader& scan, FillSteps& fills) noexcept {
        const Attempt* timed = find(last_.id);
        const Attempt* before = find(last_.id - 1);
        if (timed != nullptr && before != nullptr && before->step == timed->step &&
            scan.request_id == last_.id + 1)
            fills.observe(timed->step, last_.fill_ms, scan.time_s - last_.time_s);
        last_ = {scan.request_id, scan.time_s, scan.fill_time_ms};
    }

private:
    std::vector<Attempt> ring_{1024};
    struct {
        RequestId id = 0;
        RunTime time_s = 0;
        float fill_ms = 0;
    } last_;
};

}  // namespace ionpilot

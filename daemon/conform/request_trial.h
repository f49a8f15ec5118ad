#pragma once

#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include "base/capabilities.h"
#include "base/request.h"
#include "conform/conformance_report.h"
#include "wire/messages.h"

namespace ionpilot::conform {

/// Places a few requests, as many at once as the instrument's queue holds, and judges what comes of them.
/// An adapter that only listens gets none.
class RequestTrial {
public:
    RequestTrial(Report& report, const Capabilities& instrument);

    /// Those for which the queue now has room.
    [[nodiscard]] std::vector<Request> take_due();
    void on_scan(const ScanHeader& scan);
    void on_refusal(const wire::Refusal& refusal);

    [[nodiscard]] bool settled() const { return answered_ == trials_.size(); }
    /// Whether one has been answered since the last call.
    [[nodiscard]] bool take_progress() { return std::exchange(progressed_, false); }
    /// The open requests have had their time.
    void give_up();
    /// Judges what only the whole run shows.
    void conclude();

private:
    struct Trial {
        Request request;
        bool excessive = false;
        bool answered = false;
        bool ran = false;
        RunTime ran_s = 0;
    };

    /// The open request of that id, now answered; or null.
    Trial* close(RequestId id, std::string_view answer);
    void check_order(const Trial& trial);

    Report& report_;
    bool executes_;
    std::size_t queue_depth_;
    std::vector<Trial> trials_;
    std::size_t placed_ = 0;
    std::size_t answered_ = 0;
    std::size_t scans_ = 0;
    bool progressed_ = false;
};

}  // namespace ionpilot::conform

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "acquisition/decision.h"

namespace ionpilot {

/// Numbers the requests, and keeps the decisions and settlements of the current event and the run's totals.
/// Only the constructor allocates.
class Ledger {
public:
    /// An event may hold `capacity` decisions and as many settlements.
    explicit Ledger(std::size_t capacity) {
        decisions_.reserve(capacity);
        settlements_.reserve(capacity);
    }

    void begin_event() noexcept {
        decisions_.clear();
        settlements_.clear();
    }

    /// Gives the request its id. The result is valid until the next event.
    const Request& enter(const Decision& decision) noexcept {
        decisions_.push_back(decision);
        Request& request = decisions_.back().request;
        request.id = static_cast<RequestId>(ids_used_++ % max_request_id + 1);
        ++counters_.requests;
        return request;
    }

    /// No id below this one is given out any more.
    void skip_to(RequestId id) noexcept { ids_used_ = std::max<std::uint64_t>(ids_used_, id - 1); }

    void settle(RequestId id, Outcome outcome, std::uint64_t scan_sequence = 0) noexcept {
        settlements_.push_back({id, outcome, scan_sequence});
        switch (outcome) {
            case Outcome::answered:
                ++counters_.answered;
                break;
            case Outcome::refused:
                ++counters_.refused;
                break;
            case Outcome::unanswered:
                ++counters_.unanswered;
                break;
            case Outcome::logged:
                ++counters_.logged;
                break;
            case Outcome::run_ended:
                ++counters_.run_ended;
                break;
        }
    }

    void note_unrequested_scan() noexcept { ++counters_.unrequested_scans; }
    void note_late_reply() noexcept { ++counters_.late_replies; }

    [[nodiscard]] bool has_issued(RequestId id) const noexcept { return id != 0 && id <= ids_used_; }
    [[nodiscard]] std::span<const Decision> decisions() const noexcept { return decisions_; }
    [[nodiscard]] std::span<const Settlement> settlements() const noexcept { return settlements_; }
    [[nodiscard]] const AcquisitionCounters& counters() const noexcept { return counters_; }

private:
    std::vector<Decision> decisions_;
    std::vector<Settlement> settlements_;
    AcquisitionCounters counters_;
    std::uint64_t ids_used_ = 0;
};

}  // namespace ionpilot

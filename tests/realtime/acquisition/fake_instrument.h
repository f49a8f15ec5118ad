#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include <gtest/gtest.h>

#include "acquisition/controller.h"
#include "synthetic_survey.h"

namespace ionpilot::test {

/// The chance of each, for every request.
struct InstrumentFaults {
    double refused = 0;
    double dropped = 0;  ///< Leaves the queue without a scan.
    double answer_lost = 0;
    double repeated = 0;     ///< Its answer comes twice.
    double unrequested = 0;  ///< A survey scan of the instrument's own comes first.
};

/// Runs a controller's requests first in, first out. A scan's result arrives once the next scan has begun,
/// and with nothing queued the instrument runs a survey scan of its own.
class FakeInstrument {
public:
    static constexpr Seconds ms1_s = 0.137;
    static constexpr Seconds ms2_s = 0.041;

    FakeInstrument(const AcquisitionSettings& settings, const Capabilities& capabilities,
                   const std::vector<Species>& sample, InstrumentFaults faults = {}, std::uint64_t seed = 1)
        : controller_(settings, {}, capabilities), survey_(sample), faults_(faults), random_(seed) {
        take(controller_.on_tick(0));
    }

    void run_until(RunTime end_s) {
        while (now_ < end_s) {
            const Request request = next_request();
            if (finished_) deliver(*finished_);
            finished_ = ScanHeader{.level = request.level,
                                   .time_s = now_,
                                   .faims_volts = request.faims_volts,
                                   .request_id = request.id};
            executed.push_back(*finished_);
            now_ += request.level == 1 ? ms1_s : ms2_s;
        }
    }

    void end() { take(controller_.on_end()); }
    void stop_faults() { faults_ = {}; }
    [[nodiscard]] AcquisitionCounters counters() const { return controller_.counters(); }

    std::vector<Decision> decisions;
    std::map<RequestId, Outcome> outcomes;
    std::vector<ScanHeader> executed;
    std::size_t longest_queue = 0;
    std::size_t most_unsettled = 0;

private:
    bool happens(double chance) { return random_.uniform() < chance; }

    Request next_request() {
        while (!queue_.empty() && !happens(faults_.unrequested)) {
            const Request request = queue_.front();
            queue_.pop_front();
            if (happens(faults_.refused)) {
                take(controller_.on_refusal(request.id));
            } else if (!happens(faults_.dropped)) {
                return request;
            }
        }
        return {};
    }

    void deliver(const ScanHeader& header) {
        if (happens(faults_.answer_lost)) {
            take(controller_.on_tick(now_));
            return;
        }
        for (int copies = happens(faults_.repeated) ? 2 : 1; copies > 0; --copies) {
            Scan scan = header.level == 1 ? survey_.at(header.time_s) : Scan{header};
            scan.header.request_id = header.request_id;
            scan.header.sequence = ++sequence_;
            take(controller_.on_scan(scan));
        }
    }

    void take(const Reaction& reaction) {
        for (const Decision& decision : reaction.decisions) {
            decisions.push_back(decision);
            queue_.push_back(decision.request);
        }
        for (const Settlement& settlement : reaction.settlements) {
            EXPECT_TRUE(outcomes.emplace(settlement.id, settlement.outcome).second) << "settled twice";
        }
        longest_queue = std::max(longest_queue, queue_.size());
        most_unsettled = std::max(most_unsettled, decisions.size() - outcomes.size());
    }

    Controller controller_;
    SyntheticSurvey survey_;
    InstrumentFaults faults_;
    Random random_;
    std::deque<Request> queue_;
    std::optional<ScanHeader> finished_;
    std::uint64_t sequence_ = 0;
    RunTime now_ = 0;
};

}  // namespace ionpilot::test

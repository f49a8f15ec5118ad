#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "formats/recorded_scan.h"
#include "simulator/instrument/instrument_profile.h"
#include "simulator/physics/spectrometer.h"

namespace ionpilot::simulator {

/// What the instrument tells its controller: a scan, or that it will not run a request.
struct Output {
    RunTime arrives_s = 0;  ///< At the controller.
    RequestId refused = 0;  ///< If not 0, there is no scan.
    RecordedScan scan;      ///< Without its sequence number, which belongs to the link.
    std::vector<IsolatedIon> truth;
};

/// Where the instrument's time went.
struct TimeSheet {
    /// From the start of one scan to the start of the next, by the first one's level less 1.
    std::array<Seconds, 3> requested_s{};
    std::array<std::uint64_t, 3> requested_scans{};
    Seconds filler_s = 0;
    std::uint64_t filler_scans = 0;
    std::uint64_t overwritten_requests = 0;
    std::uint64_t refused_requests = 0;  ///< Those beyond its limits.
    std::size_t longest_queue = 0;
};

/// An instrument in virtual time. It runs requests first in, first out, and survey scans of its own when it
/// has none. It reads no clock: the caller takes each output in turn and answers before taking the next.
class VirtualInstrument {
public:
    /// The sample outlives this object. The run lasts as long as the gradient.
    VirtualInstrument(InstrumentProfile profile, const Sample& sample, const Conditions& conditions,
                      std::uint64_t seed);

    /// `sent_s` is when the request left the controller. One that arrives after the instrument has settled
    /// on a scan runs behind it.
    void request(const Request& request, RunTime sent_s);

    /// The next output to reach the controller, if it does so by `until_s`. Scans that start later are left
    /// undecided, so a request sent at `until_s` still has its full effect.
    [[nodiscard]] std::optional<Output> next(RunTime until_s);

    /// The gradient is over and every output has been taken.
    [[nodiscard]] bool finished() const noexcept { return source_free_s_ >= end_s_ && outputs_.empty(); }
    [[nodiscard]] const InstrumentProfile& profile() const noexcept { return profile_; }
    [[nodiscard]] const TimeSheet& time_sheet() const noexcept { return time_sheet_; }
    [[nodiscard]] const IonSource& source() const noexcept { return spectrometer_.source(); }

private:
    [[nodiscard]] RunTime settles_s() const noexcept;
    void take_arrivals(RunTime until_s);
    [[nodiscard]] bool uses_ion_trap(const Request& request) const noexcept;
    [[nodiscard]] Request with_defaults(Request request) const;
    void run(const Request& request);

    InstrumentProfile profile_;
    Capabilities capabilities_;
    Spectrometer spectrometer_;
    RunTime end_s_;

    std::multimap<RunTime, Request> on_the_way_;
    std::deque<Request> queue_;
    std::multimap<RunTime, Output> outputs_;

    RunTime source_free_s_ = 0;
    std::array<RunTime, 2> analyser_free_s_{};  ///< The main one, and the ion trap.
    std::optional<float> faims_volts_;
    std::uint64_t scans_ = 0;
    TimeSheet time_sheet_;
};

}  // namespace ionpilot::simulator

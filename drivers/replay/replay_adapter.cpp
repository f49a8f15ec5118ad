#include "replay/replay_adapter.h"

#include <algorithm>
#include <chrono>
#include <string>

#include "base/input_error.h"

namespace ionpilot {
namespace {

LinkClock::duration wall_time(Seconds recorded_s, double speed) {
    constexpr Seconds longest_s = 1e9;  // The clock's ticks overflow not far beyond it.
    const std::chrono::duration<double> wall(std::clamp(recorded_s / speed, 0.0, longest_s));
    return std::chrono::duration_cast<LinkClock::duration>(wall);
}

/// False if it was stopped.
bool send_scans(Recording& recording, std::optional<double> speed, AdapterClient& client,
                const ProgressCallback& on_progress) {
    const LinkClock::time_point started = LinkClock::now();
    const RunTime first_s = recording.current().header.time_s;
    for (; !recording.finished(); recording.advance()) {
        const Scan scan = recording.current();
        if (speed && !client.wait_until(started + wall_time(scan.header.time_s - first_s, *speed)))
            return false;
        if (!client.wait_for_room()) return false;
        client.send(scan);
        on_progress(recording.progress());
    }
    return true;
}

}  // namespace

std::optional<RunReceipt> replay_recording(Recording& recording, std::optional<double> speed,
                                           SocketContext& context, const ClientSettings& link,
                                           const ProgressCallback& on_progress) {
    std::filesystem::path name = recording.path().filename();
    const std::string file = name;
    if (name.extension() == ".gz") name.replace_extension();
    name.replace_extension();

    AdapterClient client(context, link,
                         {.adapter = "ionpilot replay", .instrument = "a recording", .lockstep = !speed});
    const RunTime first_s = recording.current().header.time_s;
    if (!client.start_run({.name = name.native(), .file = file, .time_s = first_s})) return std::nullopt;
    try {
        const bool complete = send_scans(recording, speed, client, on_progress);
        return client.end_run(!complete);
    } catch (const InputError&) {
        client.end_run(true);
        throw;
    }
}

}  // namespace ionpilot

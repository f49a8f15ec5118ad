#pragma once

#include <optional>

#include "replay/recording.h"
#include "wire/adapter_client.h"

namespace ionpilot {

/// Plays a recording to the daemon as one run: in real time at `speed` times the recorded rate, or without
/// one in lockstep, as fast as the daemon takes it. Either way it falls behind rather than lose a scan.
///
/// A stop (see ClientSettings) or a fault in the file ends the run early but in good order; the fault is
/// then thrown. Returns nothing if it was stopped before the run began.
std::optional<RunReceipt> replay_recording(Recording& recording, std::optional<double> speed,
                                           SocketContext& context, const ClientSettings& link,
                                           const ProgressCallback& on_progress = ignore_progress);

}  // namespace ionpilot

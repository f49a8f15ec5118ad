#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "simulator/instrument/virtual_instrument.h"
#include "simulator/link/faults.h"
#include "wire/adapter_client.h"

namespace ionpilot::simulator {

struct AdapterSettings {
    std::string run_name;
    /// Times the wall clock's rate. Empty runs in virtual time, in lockstep with the daemon.
    std::optional<double> speed;
    FaultSettings faults;
    std::uint64_t seed = 0;
    /// Told of each scan as it is acquired, whatever then becomes of it on the link.
    std::function<void(const Output&)> on_scan = [](const Output&) {};
};

struct SimulatedRun {
    RunReceipt receipt;
    bool complete = false;  ///< False if it was stopped.
    std::uint64_t scans = 0;
    FaultCounts faults;
};

/// Connects the instrument to a daemon for one run. Empty if it was stopped before the run began.
/// Throws LinkError.
std::optional<SimulatedRun> run_instrument(VirtualInstrument& instrument, const AdapterSettings& settings,
                                           SocketContext& context, const ClientSettings& link);

}  // namespace ionpilot::simulator

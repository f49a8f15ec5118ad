#pragma once

#include <cstdint>
#include <string>

#include "base/capabilities.h"
#include "base/units.h"

namespace ionpilot {

/// What an adapter's Hello and RunStart say about a run. The texts are the adapter's, unchecked.
struct RunDescription {
    std::string adapter;
    std::string instrument;
    bool lockstep = false;
    Capabilities capabilities;

    std::uint64_t run_id = 0;
    std::string name;
    std::string file;
    RunTime start_s = 0;

    bool operator==(const RunDescription&) const = default;
};

enum class RunEnding : std::uint8_t {
    completed,
    aborted,       ///< By the adapter, in good order.
    stopped,       ///< The daemon was told to stop.
    adapter_lost,  ///< It left, fell silent or began another run.
    crashed,       ///< The journal stops short, and the results were recovered from it.
};

/// The link's troubles since the previous run ended.
struct LinkCounters {
    std::uint64_t malformed_frames = 0;
    std::uint64_t rejected_frames = 0;  ///< Well formed, but from a stranger or out of turn.
    std::uint64_t unsent_frames = 0;
    std::uint64_t resumptions = 0;
};

}  // namespace ionpilot

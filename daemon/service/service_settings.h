#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>

#include "monitor/http_address.h"

namespace ionpilot {

struct ServiceSettings {
    std::filesystem::path folder;
    bool once = false;    ///< Serve one run, into `folder` itself.
    bool force = false;   ///< That run may replace one that is there.
    bool resumes = true;  ///< An adapter may come back for a run that an earlier daemon began.
    bool reports = true;  ///< Each run gets a report.html.

    // Endpoints as ZeroMQ wants them, or empty for none.
    std::string control;
    std::string events;
    std::optional<HttpAddress> monitor;

    std::chrono::milliseconds heartbeat = std::chrono::seconds(1);
    /// An adapter that is silent for this long is taken to be gone, and another may take its place.
    std::chrono::milliseconds timeout = std::chrono::seconds(5);
    /// How long after its adapter was last heard a run stays open to be resumed.
    std::chrono::milliseconds reconnect_window = std::chrono::seconds(30);
};

}  // namespace ionpilot

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "profile/profile.h"

namespace ionpilot {

struct ProfilerSettings {
    std::filesystem::path program;             ///< ionpilot, to be run as the daemon and as the echo.
    std::vector<std::string> serve_arguments;  ///< Its method.
    std::filesystem::path scratch;             ///< For the daemon's runs.
    Capabilities instrument;
    bool searches = false;  ///< Each MS2 scan, and at once.
    bool finds_highest_rate = true;
    int stop_fd = -1;
};

/// Starts a daemon and an echo, applies `profile.load`, and fills in all that is measured. Then, in a second
/// run, it raises the rate until the daemon falls behind. Returns the journeys of the first.
std::vector<Journey> measure_profile(const ProfilerSettings& settings, ScanStock& stock, Profile& profile);

}  // namespace ionpilot

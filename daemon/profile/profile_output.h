#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "profile/profile.h"

namespace ionpilot {

/// For a terminal.
[[nodiscard]] std::string profile_text(const Profile& profile);
[[nodiscard]] std::string host_text(std::span<const HostCheck> checks);

/// profile.json, profile.html and trace.json.
void write_profile_files(const Profile& profile, std::span<const Journey> journeys,
                         const std::filesystem::path& folder);

}  // namespace ionpilot

#pragma once

#include <filesystem>

#include <nlohmann/json.hpp>

#include "support/scratch_folder.h"

namespace ionpilot::test {

/// The summary.json of a run's folder.
inline nlohmann::json read_summary(const std::filesystem::path& folder) {
    return nlohmann::json::parse(read_whole_file(folder / "summary.json"));
}

}  // namespace ionpilot::test

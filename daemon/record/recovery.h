#pragma once

#include <filesystem>

#include "record/given_databases.h"
#include "run/run_summary.h"

namespace ionpilot {

/// Rebuilds a run's result files beside its journal, which is left as it is, and logs whatever that lacks.
/// Results that are there already are moved to a folder within. See find_databases for `databases`.
/// Throws InputError.
RunSummary recover_run(const std::filesystem::path& journal, const GivenDatabases& databases = {});

}  // namespace ionpilot

#include "record/resumable_run.h"

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "output/printable.h"
#include "record/journal_file.h"
#include "record/recorded_method.h"
#include "run/run_summary.h"

namespace ionpilot {
namespace {

std::vector<std::filesystem::path> folders_with_a_recent_journal(const std::filesystem::path& parent) {
    std::error_code error;
    std::vector<std::filesystem::path> folders{parent};
    for (const auto& entry : std::filesystem::directory_iterator(parent, error))
        folders.push_back(entry.path());
    std::erase_if(folders, [&](const std::filesystem::path& folder) {
        const auto written = std::filesystem::last_write_time(folder / journal::file_name, error);
        return error || std::filesystem::file_time_type::clock::now() - written > std::chrono::days(1);
    });
    return folders;
}

/// Throws InputError with the reason why it cannot go on.
std::shared_ptr<const PreparedMethod> method_to_resume(const journal::Opening& opening,
                                                       const std::filesystem::path& folder,
                                                       const RunDescription& wanted,
                                                       const PreparedMethod& daemon) {
    if (opening.run.capabilities != wanted.capabilities || opening.run.lockstep != wanted.lockstep)
        throw InputError("the adapter now declares another instrument");
    Method method = method_of(opening, "its method");
    method.runtime = daemon.method.runtime;
    find_databases(method, opening, folder, {daemon.method.fasta_files, daemon.method.library_files});
    return prepare(std::move(method), &daemon);
}

}  // namespace

std::optional<ResumableRun> find_resumable_run(const std::filesystem::path& folder,
                                               const RunDescription& wanted, const PreparedMethod& daemon) {
    if (wanted.run_id == 0) return std::nullopt;
    for (const std::filesystem::path& candidate : folders_with_a_recent_journal(folder)) {
        try {
            auto reader = std::make_unique<journal::JournalReader>(candidate / journal::file_name);
            const std::optional<journal::Opening>& opening = reader->opening();
            if (!opening || opening->run.run_id != wanted.run_id || was_ended_by_adapter(candidate)) continue;
            return ResumableRun{candidate, claim_journal(reader->name()),
                                method_to_resume(*opening, candidate, wanted, daemon), std::move(reader)};
        } catch (const InputError& error) {
            spdlog::warn("the run in {} is not taken up again: {}", printable(candidate.string()),
                         printable(error.what()));
        }
    }
    return std::nullopt;
}

}  // namespace ionpilot

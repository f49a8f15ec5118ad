#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <system_error>

namespace ionpilot {

/// Where a journal's bytes go. Either call may take any time.
class JournalFile {
public:
    virtual ~JournalFile() = default;

    /// All of them, or none.
    [[nodiscard]] virtual std::error_code append(std::span<const std::uint8_t> bytes) noexcept = 0;
    [[nodiscard]] virtual std::error_code sync() noexcept = 0;
};

/// Creates it, or continues it after its first `kept_bytes`, and holds a lock on it. Throws InputError if
/// another process has that lock, and otherwise std::system_error.
[[nodiscard]] std::unique_ptr<JournalFile> open_journal_file(const std::filesystem::path& path,
                                                             std::uint64_t kept_bytes = 0);

/// Keeps every run and recovery off a journal while the result lives. Throws InputError if one is at work.
[[nodiscard]] std::shared_ptr<const void> claim_journal(const std::filesystem::path& journal);

/// Whether a run or a recovery is at work on it.
[[nodiscard]] bool is_being_written(const std::filesystem::path& journal);

}  // namespace ionpilot

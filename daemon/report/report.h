#pragma once

#include <cstddef>
#include <filesystem>
#include <future>
#include <optional>
#include <string_view>
#include <vector>

#include "base/units.h"

namespace ionpilot {

class ScanDigest;

inline constexpr std::string_view report_file_name = "report.html";

struct ReportSettings {
    /// If it is not the folder's run.journal.
    std::optional<std::filesystem::path> journal;
    /// The files that were searched, for a folder without a journal.
    std::vector<std::filesystem::path> spectra;
    /// Or what was gathered from them as they were searched.
    const ScanDigest* scans = nullptr;
    /// Scans, requests and ions are then shown only for a few minutes, which leaves room for all of them.
    std::optional<RunTime> around_s;
    /// A short run then gets fewer spectra, so that its report takes a small share of its time.
    bool thrifty = true;
    bool shows_progress = true;
    /// What grows with a run is thinned until the page fits.
    std::size_t most_bytes = 14'000'000;
};

/// Writes report.html from the other files of a finished run. Throws InputError if there is no such run or a
/// table cannot be read. What a journal or a method lacks is said on the page.
void write_report(const std::filesystem::path& folder, const ReportSettings& settings = {});

/// The same at the end of a run, where a failure is only worth a warning.
void write_report_or_warn(const std::filesystem::path& folder, const ReportSettings& settings = {}) noexcept;

/// Writes a daemon's reports one after another, beside its next run. One thread at a time.
class ReportQueue {
public:
    /// With `gives_way`, it has the lowest priority.
    void add(std::filesystem::path folder, bool gives_way) noexcept;
    void wait() const;

private:
    std::shared_future<void> last_;
};

}  // namespace ionpilot

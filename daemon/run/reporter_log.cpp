#include "run/reporter_log.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace ionpilot {
namespace {

constexpr Seconds longest_wait_for_ms3_s = 20;
/// Bounds the memory where a source gives no times.
constexpr std::size_t most_awaiting_ms3 = 4096;
/// Some files give the first stage of an MS3 scan to two decimals only.
constexpr Mz same_precursor_within = 0.01;

std::vector<std::string> reporter_columns(IsobaricTag tag) {
    std::vector<std::string> columns{"file",         "spectrum_id", "level", "rt_s", "ms2_spectrum_id",
                                     "precursor_mz", "notches"};
    for (const ReporterChannel& channel : reporter_channels(tag)) columns.emplace_back(channel.name);
    return columns;
}

/// Sources name a precursor by its monoisotope in one scan and by its window in another.
Mz distance_between_precursors(const Precursor& one, const Precursor& other) {
    Mz least = same_precursor_within;
    for (const Mz ours : {one.mz, one.isolation.centre()}) {
        for (const Mz theirs : {other.mz, other.isolation.centre()}) {
            if (ours > 0) least = std::min(least, std::abs(ours - theirs));
        }
    }
    return least;
}

}  // namespace

ReporterScan read_reporters(const Scan& scan, const ReporterSettings& settings, const Precursor& requested) {
    const auto& precursors = scan.header.precursors;
    const bool stated = !precursors.empty() && precursors.front().stage == 1 && precursors.front().mz > 0;
    return {.level = scan.header.level,
            .notches = static_cast<std::uint8_t>(std::ranges::count(precursors, 2, &Precursor::stage)),
            .time_s = scan.header.time_s,
            .precursor = stated ? precursors.front() : requested,
            .faims_volts = scan.header.faims_volts,
            .intensities = reporter_intensities(scan.peaks, settings),
            .id = ShortText("{}", scan.id)};
}

ReporterLog::ReporterLog(const std::filesystem::path& folder, IsobaricTag tag, std::string file)
    : output_(folder / "reporters.tsv"),
      table_(output_.stream(), reporter_columns(tag)),
      file_(std::move(file)) {}

void ReporterLog::begin_file(std::string file) {
    file_ = std::move(file);
    recent_ms2_.clear();
}

void ReporterLog::add(const ReporterScan& scan) {
    while (!recent_ms2_.empty() && (recent_ms2_.size() > most_awaiting_ms3 ||
                                    recent_ms2_.back().time_s < scan.time_s - longest_wait_for_ms3_s)) {
        recent_ms2_.pop_back();
    }
    if (scan.level == 2) {
        recent_ms2_.push_front(scan);
        if (std::ranges::max(scan.intensities) == 0) return;
    }
    const ReporterScan* ms2 = scan.level == 2 ? &scan : parent_of(scan);
    const Mz precursor_mz = (ms2 != nullptr ? *ms2 : scan).precursor.mz;
    std::vector<Significant> intensities;
    for (const float intensity : scan.intensities) intensities.push_back({intensity, 7});
    table_.row(std::string_view(file_), scan.id.view(), int{scan.level}, Fixed{scan.time_s, 3},
               ms2 != nullptr ? ms2->id.view() : std::string_view(),
               precursor_mz > 0 ? std::optional(Fixed{precursor_mz, 4}) : std::nullopt, int{scan.notches},
               intensities);
}

const ReporterScan* ReporterLog::parent_of(const ReporterScan& ms3) const {
    const ReporterScan* nearest = nullptr;
    Mz least = same_precursor_within;
    for (const ReporterScan& ms2 : recent_ms2_) {
        if (ms2.faims_volts && ms3.faims_volts && ms2.faims_volts != ms3.faims_volts) continue;
        const Mz distance = distance_between_precursors(ms3.precursor, ms2.precursor);
        if (distance >= least) continue;
        least = distance;
        nearest = &ms2;
    }
    return nearest;
}

}  // namespace ionpilot

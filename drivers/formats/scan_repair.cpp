#include "formats/scan_repair.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace ionpilot {
namespace {

void drop_impossible_peaks(RecordedScan& scan, std::vector<std::string_view>& warnings) {
    std::size_t kept = 0;
    bool negative = false;
    for (std::size_t i = 0; i < scan.mz.size(); ++i) {
        const Mz mz = scan.mz[i];
        const float intensity = scan.intensity[i];
        if (!std::isfinite(mz) || mz < std::numeric_limits<Mz>::min() || mz > max_stated_mz ||
            !std::isfinite(intensity))
            continue;
        negative = negative || intensity < 0;
        scan.mz[kept] = mz;
        scan.intensity[kept++] = std::max(intensity, 0.0F);
    }
    if (negative) warnings.emplace_back("negative intensities are read as 0");
    if (kept < scan.mz.size())
        warnings.emplace_back("peaks that are not finite or not between m/z 0 and 1,000,000 are left out");
    scan.mz.resize(kept);
    scan.intensity.resize(kept);
}

void sort_peaks_by_mz(RecordedScan& scan) {
    if (std::ranges::is_sorted(scan.mz)) return;
    std::vector<std::pair<Mz, float>> peaks(scan.mz.size());
    for (std::size_t i = 0; i < peaks.size(); ++i) peaks[i] = {scan.mz[i], scan.intensity[i]};
    std::ranges::sort(peaks);
    for (std::size_t i = 0; i < peaks.size(); ++i) std::tie(scan.mz[i], scan.intensity[i]) = peaks[i];
}

void forget_if_impossible(MzRange& range) {
    if (range.empty() || range.low < 0 || range.high > max_stated_mz) range = {};
}

void forget_impossible_settings(ScanHeader& header) {
    for (float* setting : {&header.energy, &header.fill_time_ms, &header.resolution}) {
        if (!std::isfinite(*setting) || *setting < 0) *setting = 0;
    }
    if (header.faims_volts && !std::isfinite(*header.faims_volts)) header.faims_volts.reset();
    forget_if_impossible(header.range);
    for (Precursor& precursor : header.precursors) forget_if_impossible(precursor.isolation);
}

void shorten_id(std::string& id) {
    std::size_t length = max_scan_id_bytes;
    while ((id[length] & 0xC0) == 0x80) --length;  // Not in the middle of a UTF-8 character.
    id.resize(length);
}

}  // namespace

std::vector<std::string_view> repair_scan(RecordedScan& scan) {
    std::vector<std::string_view> warnings;
    drop_impossible_peaks(scan, warnings);
    sort_peaks_by_mz(scan);
    forget_impossible_settings(scan.header);
    if (scan.id.size() > max_scan_id_bytes) {
        shorten_id(scan.id);
        warnings.emplace_back("a spectrum's id is cut to the length limit");
    }
    if (scan.header.level > 1 && scan.header.precursors.empty()) {
        warnings.emplace_back("a fragment spectrum has no precursor m/z, so it cannot be identified");
    }
    return warnings;
}

}  // namespace ionpilot

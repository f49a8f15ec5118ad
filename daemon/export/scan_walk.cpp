#include "export/scan_walk.h"

#include <cmath>
#include <map>
#include <string_view>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "formats/time_ordered_reader.h"
#include "journal/records.h"
#include "output/printable.h"
#include "output/progress.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

/// Gives each matched spectrum to one scan, since an id need not be unique in its file.
class UnclaimedMatches {
public:
    UnclaimedMatches(const SpectrumFile& file, std::span<MatchedSpectrum> matched) {
        for (MatchedSpectrum& spectrum : matched)
            if (!spectrum.name && file.holds(spectrum.file)) by_id_.emplace(spectrum.native_id, &spectrum);
    }

    [[nodiscard]] MatchedSpectrum* claim(const WalkedScan& scan) {
        constexpr Mz table_rounding = 1e-4;
        if (scan.header.level != 2) return nullptr;
        const Mz recorded_mz = scan.header.precursors.empty() ? 0 : scan.header.precursors[0].mz;
        for (auto [each, end] = by_id_.equal_range(scan.id); each != end; ++each) {
            MatchedSpectrum* const spectrum = each->second;
            if (scan.time_stated && std::abs(scan.header.time_s - spectrum->time_s) > same_scan_s) continue;
            if (std::abs(spectrum->recorded_mz.value_or(recorded_mz) - recorded_mz) > table_rounding)
                continue;
            by_id_.erase(each);
            spectrum->name = scan.name;
            spectrum->time_stated = scan.time_stated;
            return spectrum;
        }
        return nullptr;
    }

private:
    std::multimap<std::string_view, MatchedSpectrum*> by_id_;
};

}  // namespace

Tolerance wider_tolerance(std::optional<Tolerance> a, Tolerance b) noexcept {
    constexpr Mz typical_mz = 1000;
    return a && a->at(typical_mz) > b.at(typical_mz) ? *a : b;
}

ScanCensus take_census(const SpectrumFile& file) {
    if (std::filesystem::is_other(file.path))
        throw InputError(
            fmt::format("{}: a pipe cannot be read twice; save it as a file first", file.path.string()));
    ScanCensus census;
    SpectrumReader reader(file.path);
    Progress progress("reading " + file.name());
    bool in_time_order = true;
    RunTime latest_s = 0;
    for (RecordedScan scan; reader.next(scan); ++census.scans) {
        progress.update(reader.progress());
        census.levels.insert(scan.header.level);
        census.analysers.insert(scan.header.analyser);
        census.naming.add(printable(scan.id));
        if (reader.time_stated()) {
            in_time_order = in_time_order && scan.header.time_s >= latest_s;
            latest_s = scan.header.time_s;
        }
        if (scan.header.level != 2 || scan.mz.empty()) continue;
        census.widest_automatic_tolerance =
            wider_tolerance(census.widest_automatic_tolerance, automatic_fragment_tolerance(scan.view()));
    }
    census.naming.finish();
    // A journal is in the order in which the controller had its scans.
    census.needs_sorting = !in_time_order && census.levels.contains(1) && !journal::is_journal(file.path);
    for (const std::string& message : reader.report().messages()) spdlog::warn("{}", printable(message));
    return census;
}

void walk_scans(const SpectrumFile& file, const ScanCensus& census, std::span<MatchedSpectrum> matched,
                const std::function<void(WalkedScan&)>& visit) {
    std::optional<SpectrumReader> as_stored;
    std::optional<TimeOrderedReader> sorted;
    if (census.needs_sorting) {
        sorted.emplace(file.path, Progress("sorting " + file.name()).callback());
    } else {
        as_stored.emplace(file.path);
    }
    UnclaimedMatches unclaimed(file, matched);
    Progress progress("exporting " + file.name());
    WalkedScan scan;
    // The journal of a run that is going on has grown since the census.
    for (std::uint64_t i = 0; i < census.scans; ++i) {
        if (!(sorted ? sorted->next(scan) : as_stored->next(scan)))
            throw InputError(fmt::format("{}: changed while it was read; export again", file.path.string()));
        scan.id = printable(scan.id);
        scan.name = census.naming.name(scan.id, i + (sorted ? 0 : as_stored->report().skipped()));
        scan.time_stated = sorted || as_stored->time_stated();
        scan.matched = unclaimed.claim(scan);
        visit(scan);
        progress.update(static_cast<double>(i + 1) / static_cast<double>(census.scans));
    }
}

Peaks searched_centroids(const Scan& scan, Centroider& centroider) noexcept {
    if (scan.header.profile) return centroider.centroid(scan.peaks);
    return is_mobility_frame(scan.peaks) ? centroider.merge_mobility(scan.peaks) : scan.peaks;
}

}  // namespace ionpilot

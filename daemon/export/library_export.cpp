#include "export/library_export.h"

#include <cmath>
#include <map>
#include <optional>
#include <set>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "export/library_matches.h"
#include "export/own_peaks.h"
#include "export/scan_walk.h"
#include "formats/spectrum_reader.h"
#include "library/library_source.h"
#include "library/mzspeclib_writer.h"
#include "output/printable.h"
#include "output/progress.h"
#include "run/version.h"
#include "search/hypotheses.h"

namespace ionpilot {
namespace {

void take_centroids(const RecordedScan& scan, Centroider& centroider, LibraryEntry& entry) {
    const Peaks peaks = searched_centroids(scan.view(), centroider);
    entry.mz.clear();
    entry.intensity.clear();
    for (std::size_t i = 0; i < peaks.size(); ++i) add_library_peak(peaks.mz[i], peaks.intensity[i], entry);
}

void find_exported_spectra(const SpectrumFile& file, ExportedMatches& matches) {
    std::multimap<std::string_view, ExportedMatch*> by_id;
    for (auto& [ion, match] : matches)
        if (file.holds(match.file)) by_id.emplace(match.spectrum_id, &match);
    Centroider centroider;
    SpectrumReader reader(file.path);
    Progress progress("reading " + file.name());
    for (RecordedScan scan; reader.next(scan); progress.update(reader.progress())) {
        if (scan.header.level != 2) continue;
        const Precursor precursor = scan.header.precursors.empty() ? Precursor{} : scan.header.precursors[0];
        const std::string id = printable(scan.id);
        for (auto [each, end] = by_id.equal_range(id); each != end; ++each) {
            ExportedMatch& match = *each->second;
            const Seconds apart_s = reader.time_stated() ? std::abs(scan.header.time_s - match.time_s) : 0;
            const double distance = apart_s + std::abs(precursor.mz - match.precursor_mz);
            if (apart_s > same_scan_s || distance >= match.distance) continue;
            match.distance = distance;
            match.entry.retention = reader.time_stated() ? std::optional(match.time_s) : std::nullopt;
            take_centroids(scan, centroider, match.entry);
            // Most fragments in a wide window are of peptides that nothing names.
            if (match.chimeric || precursor.isolation.width() > widest_aimed_window)
                keep_own_peaks(match.entry, match.better_ranked, scan.header);
        }
    }
    for (const std::string& message : reader.report().messages()) spdlog::warn("{}", printable(message));
}

void find_exported_spectra(const ExportSource& source, ExportedMatches& matches) {
    const std::vector<SpectrumFile> files = spectrum_files(source);
    std::set<std::string> missing;
    for (const auto& [ion, match] : matches) missing.insert(match.file);
    for (const SpectrumFile& file : files)
        std::erase_if(missing, [&](const std::string& name) { return file.holds(name); });
    if (!missing.empty()) {
        throw InputError(
            fmt::format("{}: its matches are to spectra in {}; give each of those with --spectra",
                        source.folder.string(), fmt::join(missing, ", ")));
    }
    for (const SpectrumFile& file : files) find_exported_spectra(file, matches);
}

}  // namespace

std::string write_run_library(const ExportSource& source, std::ostream& stream) {
    auto [matches, rule] = choose_library_matches(source);
    find_exported_spectra(source, matches);
    const auto lost = std::erase_if(matches, [](const auto& each) { return each.second.entry.mz.empty(); });
    if (matches.empty())
        throw InputError(
            fmt::format("{}: none of its spectra is found; give --spectra the files that were searched",
                        source.folder.string()));
    if (lost > 0) spdlog::warn("{} precursors are left out, since their peaks are not found", lost);

    MzSpecLibWriter writer(
        stream, printable(std::filesystem::canonical(source.folder).filename().string()),
        fmt::format("The best match of each precursor {}, by {}", rule, program_name_and_version()));
    for (const auto& [ion, match] : matches) writer.write(match.entry, match.precursor_mz);
    return count_of(matches.size(), "spectrum", "spectra");
}

}  // namespace ionpilot

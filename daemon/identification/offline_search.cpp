#include "identification/offline_search.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <string>

#include <spdlog/spdlog.h>

#include "formats/time_ordered_reader.h"
#include "identification/identifier.h"
#include "output/atomic_file.h"
#include "output/output_folder.h"
#include "output/printable.h"
#include "output/progress.h"
#include "report/report.h"
#include "report/scan_digest.h"
#include "run/reporter_log.h"
#include "survey/survey_analyser.h"

namespace ionpilot {
namespace {

void search_file(const std::filesystem::path& file, const Method& method, Identifier& identifier,
                 std::optional<ReporterLog>& reporters, ScanDigest& scans, RunSummary& summary) {
    spdlog::info("searching {}", printable(file.string()));
    TimeOrderedReader reader(file, Progress("reading").callback());
    Progress progress("searching");
    SurveyAnalyser survey(method.survey);
    identifier.begin_file(file.filename().string());
    if (reporters) reporters->begin_file(file.filename().string());
    scans.begin_file(file.filename().string());
    bool any_ms2 = false;
    for (RecordedScan scan; reader.next(scan); progress.update(reader.progress())) {
        const ScanHeader& header = scan.header;
        ++summary.session.scans_by_level[std::min<std::size_t>(header.level, 3) - 1];
        scans.add(scan.view());
        if (header.level == 1) {
            survey.analyse(scan.view());
            identifier.note_survey(scan.view());
        }
        if (reporters && (header.level == 2 || header.level == 3))
            reporters->add(read_reporters(scan.view(), method.acquisition.reporters));
        if (header.level != 2) continue;
        any_ms2 = true;
        identifier.submit(scan.view(), survey.call_precursors(header));
        while (identifier.poll(header.time_s)) continue;
    }
    for (const std::string& message : reader.report().messages()) spdlog::warn("{}", printable(message));
    if (!any_ms2) spdlog::warn("{} has no MS2 scan", printable(file.string()));
    summary.link.malformed_frames += reader.report().skipped();
}

}  // namespace

RunSummary search_offline(std::span<const std::filesystem::path> files, const PeptideIndex& index,
                          const Method& method, const std::filesystem::path& folder) {
    RunSummary summary{.method = method.name,
                       .fdr_threshold = method.fdr.threshold,
                       .run = {.lockstep = true, .name = "search"}};
    // Nothing acts on a result, so none falls due until the window is full.
    const IdentifierSettings settings{.search = method.search,
                                      .fdr = method.fdr,
                                      .runtime = method.runtime,
                                      .pacing = Pacing::lockstep,
                                      .lockstep_delay_s = std::numeric_limits<Seconds>::infinity(),
                                      .peak_width_s = method.acquisition.peak_width_s};
    Identifier identifier(index, settings, summary.run.name);
    std::optional<ReporterLog> reporters;
    if (const IsobaricTag tag = method.acquisition.reporters.tag; tag != IsobaricTag::none)
        reporters.emplace(folder, tag, summary.run.name);
    ScanDigest scans(method.search.fragment_tolerance);
    for (const std::filesystem::path& file : files) {
        search_file(file, method, identifier, reporters, scans, summary);
        summary.run.file += (summary.run.file.empty() ? "" : ";") + file.filename().string();
    }

    remove_run_files(folder);
    write_file_atomically(folder / "method.toml", method_toml(method));
    if (reporters) reporters->commit();
    summary.identification = identifier.finish(folder);
    write_file_atomically(folder / "summary.json", summary_json(summary));
    write_report_or_warn(folder, {.scans = &scans});
    return summary;
}

}  // namespace ionpilot

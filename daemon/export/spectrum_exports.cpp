#include "export/spectrum_exports.h"

#include <algorithm>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "export/precursor_correction.h"
#include "export/spectrum_sources.h"
#include "journal/journal_reader.h"
#include "output/printable.h"
#include "run/version.h"
#include "writers/mgf_writer.h"
#include "writers/mzml_writer.h"
#include "writers/sha1.h"

namespace ionpilot {
namespace {

MzmlHead mzml_head_of(const SpectrumFile& file, const ScanCensus& census) {
    MzmlHead head{.run_name = run_stem(file.name()),
                  .program_version = std::string(program_version()),
                  .source_folder = std::filesystem::canonical(file.path).parent_path(),
                  .source_name = file.name(),
                  .source_sha1 = sha1_of_file(file.path),
                  .source_format = spectrum_file_term(file.name()),
                  .id_format = census.naming.id_format(),
                  .spectra = census.scans,
                  .levels = census.levels,
                  .analysers = census.analysers};
    if (!journal::is_journal(file.path)) return head;
    if (const journal::JournalReader reader(file.path); const auto& opening = reader.opening()) {
        head.run_name = run_stem(printable(opening->run.file));
        head.instrument = printable(opening->run.instrument);
        // A recording was not acquired when it was replayed.
        if (opening->run.capabilities.executes_requests) head.started_unix_s = opening->started_unix_s;
    }
    return head;
}

void warn_if_unmatched(const SpectrumFile& file, std::span<const MatchedSpectrum> trusted) {
    const auto is_found = [&](const MatchedSpectrum& each) { return each.name && file.holds(each.file); };
    if (trusted.empty() || std::ranges::any_of(trusted, is_found)) return;
    spdlog::warn(
        "{}: none of the folder's accepted matches is to this file, so only its survey scans correct its "
        "precursors",
        printable(file.path.string()));
}

struct MgfTally {
    std::uint64_t written = 0;
    std::uint64_t corrected = 0;
    std::uint64_t dia = 0;
    std::uint64_t unsearchable = 0;
    std::uint64_t above_ms2 = 0;

    void log_losses() const {
        if (above_ms2 > 0)
            spdlog::warn("left out {} above MS2; --format mzml keeps all",
                         count_of(above_ms2, "scan", "scans"));
        if (unsearchable > 0)
            spdlog::warn("left out {} without a precursor or peaks; --format mzml keeps all",
                         count_of(unsearchable, "MS2 scan", "MS2 scans"));
        if (dia > 0)
            spdlog::warn(
                "MGF has no isolation windows, so DIA scans have only their centres; --format mzml keeps the "
                "windows");
    }
};

void write_mgf_file(const SpectrumFile& file, std::string_view title_prefix, const Method& method,
                    std::span<MatchedSpectrum> trusted, std::ostream& stream, MgfTally& tally) {
    const ScanCensus census = take_census(file);
    PrecursorCorrector corrector(method.survey);
    Centroider centroider;
    walk_scans(file, census, trusted, [&](WalkedScan& scan) {
        corrector.correct(scan);
        tally.above_ms2 += scan.header.level > 2;
        if (scan.header.level != 2) return;
        const Peaks peaks = searched_centroids(scan.view(), centroider);
        if (scan.header.precursors.empty() || peaks.empty()) {
            ++tally.unsearchable;
            return;
        }
        const bool own_id_will_do = census.naming.ids_are_unique() && !scan.id.empty();
        const std::string title = fmt::format("{}{}", title_prefix, own_id_will_do ? scan.id : scan.name.id);
        write_mgf_spectrum(stream, {scan.header, title, peaks}, scan.name.number, scan.time_stated);
        ++tally.written;
    });
    warn_if_unmatched(file, trusted);
    tally.corrected += corrector.changed();
    tally.dia += corrector.dia_scans();
}

std::string mgf_title_prefix(const SpectrumFile& file, std::span<const SpectrumFile> all) {
    if (all.size() == 1) return {};
    const bool has_a_namesake = std::ranges::count(all, file.name(), &SpectrumFile::name) > 1;
    return (has_a_namesake ? printable(file.path.string()) : file.name()) + ' ';
}

std::string describe_written_spectra(std::uint64_t spectra, std::uint64_t corrected) {
    return fmt::format("{} ({} corrected)", count_of(spectra, "spectrum", "spectra"),
                       count_of(corrected, "precursor", "precursors"));
}

}  // namespace

std::string write_run_mzml(const ExportSource& source, std::ostream& stream) {
    const std::vector<SpectrumFile> files = required_spectrum_files(source);
    if (files.size() > 1)
        throw InputError("an mzML file holds one run; export once for each file of --spectra");
    const SpectrumFile& file = files.front();
    const Method method = exported_method(source.folder).value_or(Method{});
    std::vector<MatchedSpectrum> trusted = trusted_matches(source.folder, method);
    const ScanCensus census = take_census(file);
    const bool keeps_ids = census.naming.keeps_ids();
    if (!keeps_ids)
        spdlog::info(
            "the spectra's ids repeat or do not suit mzML, so they become titles, and the ids are index=N");

    MzmlWriter writer(stream, mzml_head_of(file, census));
    PrecursorCorrector corrector(method.survey);
    walk_scans(file, census, trusted, [&](WalkedScan& scan) {
        ScanOrigin origin = corrector.correct(scan);
        writer.write({.scan = {scan.header, scan.name.id, {scan.mz, scan.intensity}},
                      .title = keeps_ids ? std::string_view() : scan.id,
                      .time_stated = scan.time_stated,
                      .origin = std::move(origin)});
    });
    writer.finish();
    warn_if_unmatched(file, trusted);
    return describe_written_spectra(census.scans, corrector.changed());
}

std::string write_run_mgf(const ExportSource& source, std::ostream& stream) {
    const std::vector<SpectrumFile> files = required_spectrum_files(source);
    const Method method = exported_method(source.folder).value_or(Method{});
    std::vector<MatchedSpectrum> trusted = trusted_matches(source.folder, method);
    MgfTally tally;
    for (const SpectrumFile& file : files)
        write_mgf_file(file, mgf_title_prefix(file, files), method, trusted, stream, tally);
    if (tally.written == 0) {
        throw InputError(
            fmt::format("{}: has no MS2 scan with a precursor and peaks; --format mzml takes every scan",
                        files.front().path.string()));
    }
    tally.log_losses();
    return describe_written_spectra(tally.written, tally.corrected);
}

}  // namespace ionpilot

#include "export/library_export.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "formats/spectrum_reader.h"
#include "library/library_source.h"
#include "library/mzspeclib_writer.h"
#include "library/peptide_notation.h"
#include "output/printable.h"
#include "output/tsv_reader.h"
#include "run/version.h"
#include "survey/centroider.h"

namespace ionpilot {
namespace {

/// Another run's file may have the same name and ids, but not the same times.
constexpr Seconds same_scan_s = 0.01;

struct ExportedMatch {
    std::string file;
    std::string spectrum_id;
    double score = 0;
    RunTime time_s = 0;
    Mz precursor_mz = 0;
    LibraryEntry entry;  ///< Without peaks until its spectrum is found.
    /// How unlike the match the spectrum is that gave the peaks. An id need not be unique in its file.
    double distance = std::numeric_limits<double>::infinity();
};

/// By peptide and charge.
using ExportedMatches = std::map<std::string, ExportedMatch>;

double fdr_threshold_of(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / "summary.json";
    const auto summary = nlohmann::json::parse(std::ifstream(path), nullptr, false);
    const nlohmann::json::json_pointer threshold("/identifications/fdr_threshold");
    if (!summary.contains(threshold) || !summary[threshold].is_number()) {
        throw InputError(fmt::format(
            "{}: is missing or damaged; if the run crashed, use `ionpilot recover` first", path.string()));
    }
    return summary[threshold].get<double>();
}

ExportedMatches best_accepted_matches(const std::filesystem::path& table, double fdr_threshold) {
    if (!std::filesystem::exists(table))
        throw InputError(fmt::format("{}: is missing; only a run that identified peptides makes a library",
                                     table.string()));
    ExportedMatches best;
    PeptideNotation notation(WrittenMasses::exact);
    for (TsvReader psms(table); psms.next();) {
        // The spectrum of a lower rank is mostly another peptide's.
        if (psms.text("decoy") != "0" || psms.text("rank") != "1" || psms.number("q_value") > fdr_threshold)
            continue;
        ExportedMatch match{psms.text("file"), psms.text("spectrum_id"), psms.number("score"),
                            psms.number("rt_s"), psms.number("precursor_mz")};
        try {
            EntryDraft cells;
            cells.read_charge(psms.text("charge"), 0);
            cells.read_proteins(psms.text("proteins"));
            if (cells.charge == 0) throw UnusableEntry("a match without a charge", psms.text("peptide"));
            match.entry = {.charge = cells.charge, .proteins = std::move(cells.proteins)};
            notation.read(psms.text("peptide"), match.entry);
        } catch (const UnusableEntry& fault) {
            spdlog::warn(R"({}: "{}": skipped {})", printable(table.string()), printable(fault.what()),
                         fault.reason());
            continue;
        }
        const auto [known, is_new] = best.try_emplace(proforma_ion(match.entry));
        if (is_new || match.score > known->second.score) known->second = std::move(match);
    }
    return best;
}

void take_centroids(const RecordedScan& scan, Centroider& centroider, LibraryEntry& entry) {
    Peaks peaks = scan.view().peaks;
    if (scan.header.profile) {
        peaks = centroider.centroid(peaks);
    } else if (is_mobility_frame(peaks)) {
        peaks = centroider.merge_mobility(peaks);
    }
    entry.mz.clear();
    entry.intensity.clear();
    for (std::size_t i = 0; i < peaks.size(); ++i) add_library_peak(peaks.mz[i], peaks.intensity[i], entry);
}

void find_exported_spectra(const std::filesystem::path& file, bool is_journal, ExportedMatches& matches) {
    std::multimap<std::string_view, ExportedMatch*> by_id;
    for (auto& [ion, match] : matches)
        if (is_journal || match.file == printable(file.filename().string()))
            by_id.emplace(match.spectrum_id, &match);
    Centroider centroider;
    SpectrumReader reader(file);
    for (RecordedScan scan; reader.next(scan);) {
        if (scan.header.level != 2) continue;
        const Mz precursor_mz = scan.header.precursors.empty() ? 0 : scan.header.precursors[0].mz;
        const std::string id = printable(scan.id);
        for (auto [each, end] = by_id.equal_range(id); each != end; ++each) {
            ExportedMatch& match = *each->second;
            const Seconds apart_s = reader.time_stated() ? std::abs(scan.header.time_s - match.time_s) : 0;
            const double distance = apart_s + std::abs(precursor_mz - match.precursor_mz);
            if (apart_s > same_scan_s || distance >= match.distance) continue;
            match.distance = distance;
            match.entry.retention = reader.time_stated() ? std::optional(match.time_s) : std::nullopt;
            take_centroids(scan, centroider, match.entry);
        }
    }
    for (const std::string& message : reader.report().messages()) spdlog::warn("{}", printable(message));
}

void find_exported_spectra(const ExportSource& source, ExportedMatches& matches) {
    const std::filesystem::path journal = source.folder / "run.journal";
    if (source.spectra.empty() && std::filesystem::exists(journal)) {
        find_exported_spectra(journal, true, matches);
        return;
    }
    std::set<std::string> missing;
    for (const auto& [ion, match] : matches) missing.insert(match.file);
    for (const std::filesystem::path& file : source.spectra)
        missing.erase(printable(file.filename().string()));
    if (!missing.empty()) {
        throw InputError(
            fmt::format("{}: its matches are to spectra in {}; give each of those with --spectra",
                        source.folder.string(), fmt::join(missing, ", ")));
    }
    for (const std::filesystem::path& file : source.spectra) find_exported_spectra(file, false, matches);
}

}  // namespace

std::string write_run_library(const ExportSource& source, std::ostream& stream) {
    const std::filesystem::path table = source.folder / "psms.tsv";
    const double fdr_threshold = source.max_q_value.value_or(fdr_threshold_of(source.folder));
    ExportedMatches matches = best_accepted_matches(table, fdr_threshold);
    if (matches.empty())
        throw InputError(
            fmt::format("{}: no match is accepted at {:g}% FDR", table.string(), 100 * fdr_threshold));

    find_exported_spectra(source, matches);
    const auto lost = std::erase_if(matches, [](const auto& each) { return each.second.entry.mz.empty(); });
    if (matches.empty())
        throw InputError(fmt::format(
            "{}: none of its spectra is found; give --spectra the files that were searched", table.string()));
    if (lost > 0) spdlog::warn("{} precursors are left out, since their spectra are not found", lost);

    MzSpecLibWriter writer(stream, printable(std::filesystem::canonical(source.folder).filename().string()),
                           fmt::format("The best match of each precursor at {:g}% FDR, by {}",
                                       100 * fdr_threshold, program_name_and_version()));
    for (const auto& [ion, match] : matches) writer.write(match.entry, match.precursor_mz);
    return fmt::format("{} {}", matches.size(), matches.size() == 1 ? "spectrum" : "spectra");
}

}  // namespace ionpilot

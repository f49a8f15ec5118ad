#include "export/spectrum_sources.h"

#include <algorithm>
#include <cstdint>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "export/scan_walk.h"
#include "formats/fields.h"
#include "journal/records.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

/// Names those that were not found in a file of spectra. They are counted on from `first_index`.
SpectrumNaming name_from_table(std::string_view file, std::span<MatchedSpectrum> spectra,
                               std::uint64_t first_index) {
    SpectrumNaming naming;
    for (const MatchedSpectrum& spectrum : spectra)
        if (spectrum.file == file) naming.add(spectrum.native_id);
    naming.finish();
    for (std::uint64_t index = first_index; MatchedSpectrum & spectrum : spectra) {
        if (spectrum.file != file || spectrum.name) continue;
        spectrum.name = naming.name(spectrum.native_id, index++);
        // A place in the table is not one in the file.
        if (!spectrum.native_id.empty()) spectrum.name->id = spectrum.native_id;
    }
    return naming;
}

MatchedFile name_without_spectra(const std::string& file, std::span<MatchedSpectrum> spectra) {
    const SpectrumNaming naming = name_from_table(file, spectra, 0);
    if (!naming.keeps_ids())
        spdlog::warn(
            "other programs may not find the spectra of {} by their ids; give it with --spectra to have "
            "their places in it",
            file);
    return {file, file.empty() ? run_stem(file) : file,
            naming.keeps_ids() ? naming.id_format() : cv::no_native_id};
}

MatchedFile name_from_spectra(const std::string& file, const SpectrumFile& holder,
                              std::span<MatchedSpectrum> spectra) {
    const ScanCensus census = take_census(holder);
    walk_scans(holder, census, spectra, [](const WalkedScan&) {});
    std::uint64_t found = 0;
    std::uint64_t lost = 0;
    for (const MatchedSpectrum& spectrum : spectra)
        if (spectrum.file == file) ++(spectrum.name ? found : lost);
    if (found == 0 && !holder.is_own_journal) {
        throw InputError(fmt::format(
            "{}: holds none of the spectra that were matched; give --spectra the files that were searched",
            holder.path.string()));
    }
    if (lost > 0) {
        spdlog::warn("{} lacks {}", printable(holder.path.string()),
                     count_of(lost, "matched spectrum", "matched spectra"));
        name_from_table(file, spectra, census.scans);
    }
    // No other program reads a journal, so its matches refer to its export.
    return {file, journal::is_journal(holder.path) ? run_stem(file) + ".mzML" : file,
            census.naming.id_format(), census.widest_automatic_tolerance};
}

}  // namespace

std::vector<MatchedFile> name_matched_spectra(const ExportSource& source,
                                              std::span<MatchedSpectrum> spectra) {
    const std::vector<SpectrumFile> holders = spectrum_files(source);
    std::vector<MatchedFile> files;
    for (const MatchedSpectrum& spectrum : spectra) {
        const std::string& file = spectrum.file;
        if (std::ranges::find(files, file, &MatchedFile::file) != files.end()) continue;
        const auto holder =
            std::ranges::find_if(holders, [&](const SpectrumFile& each) { return each.holds(file); });
        files.push_back(holder != holders.end() ? name_from_spectra(file, *holder, spectra)
                                                : name_without_spectra(file, spectra));
    }
    for (const SpectrumFile& holder : holders) {
        if (std::ranges::none_of(files, [&](const MatchedFile& each) { return holder.holds(each.file); }))
            spdlog::warn("{}: no match is to a file of this name, so it is not used",
                         printable(holder.path.string()));
    }
    return files;
}

CvTerm spectrum_file_term(std::string_view file) {
    std::string name = fields::capitals(file);
    if (name.ends_with(".GZ")) name.resize(name.size() - 3);
    if (name.ends_with(".MZML")) return cv::mzml_format;
    if (name.ends_with(".MZXML")) return {"MS:1000566", "ISB mzXML format"};
    if (name.ends_with(".MGF")) return {"MS:1001062", "Mascot MGF format"};
    if (name.ends_with(".MS2")) return {"MS:1001466", "MS2 format"};
    return {"MS:1000560", "mass spectrometer file format"};
}

}  // namespace ionpilot

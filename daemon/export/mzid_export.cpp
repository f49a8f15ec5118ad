#include "export/mzid_export.h"

#include <algorithm>
#include <cstdint>

#include <fmt/core.h>

#include "base/input_error.h"
#include "chemistry/mass.h"
#include "export/exported_run.h"
#include "export/mzid_groups.h"
#include "export/mzid_protocol.h"
#include "export/mzid_sequences.h"
#include "export/scan_walk.h"
#include "export/spectrum_sources.h"
#include "output/printable.h"
#include "run/version.h"

namespace ionpilot {
namespace {

constexpr std::string_view mzid_namespace = "http://psidev.info/psi/pi/mzIdentML/1.1";
constexpr std::string_view mzid_matches_id = "matches";
constexpr std::string_view mzid_groups_id = "groups";

class MzidDocument {
public:
    MzidDocument(std::ostream& stream, const Method& method, std::span<const MatchedSpectrum> spectra,
                 std::span<const MatchedFile> files, const MzidSequences& sequences)
        : xml_(stream, "PSI-MS"), method_(method), spectra_(spectra), files_(files), sequences_(sequences) {}

    /// Returns the number of protein groups.
    std::uint64_t write(const std::filesystem::path& protein_table) {
        xml_.open("MzIdentML",
                  {{"xmlns", mzid_namespace},
                   {"xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"},
                   {"xsi:schemaLocation",
                    fmt::format("{} http://www.psidev.info/files/mzIdentML1.1.0.xsd", mzid_namespace)},
                   {"id", run_stem(files_.front().file)},
                   {"version", "1.1.0"}});
        xml_.element("cvList", {}, [&] { xml_.vocabularies("uri"); });
        xml_.open("AnalysisSoftwareList");
        xml_.element("AnalysisSoftware",
                     {{"id", mzid_software_id}, {"name", "ionpilot"}, {"version", program_version()}},
                     [&] { xml_.term_in("SoftwareName", cv::custom_software, "ionpilot"); });
        xml_.close();
        sequences_.write(xml_, method_);
        xml_.element("AnalysisCollection", {}, [&] { write_analyses(); });
        write_mzid_protocols(xml_, method_, widest_automatic_tolerance());
        xml_.open("DataCollection");
        xml_.element("Inputs", {}, [&] { write_inputs(); });
        xml_.open("AnalysisData");
        xml_.element("SpectrumIdentificationList", {{"id", mzid_matches_id}}, [&] {
            for (std::size_t i = 0; i < spectra_.size(); ++i) write_result(i);
        });
        xml_.open("ProteinDetectionList", {{"id", mzid_groups_id}});
        const std::uint64_t groups =
            write_mzid_groups(xml_, protein_table, sequences_, method_.fdr.threshold);
        xml_.close();
        xml_.close();  // AnalysisData
        xml_.close();  // DataCollection
        xml_.close();
        return groups;
    }

private:
    void write_analyses() {
        xml_.open("SpectrumIdentification", {{"id", "search"},
                                             {"spectrumIdentificationProtocol_ref", mzid_search_protocol_id},
                                             {"spectrumIdentificationList_ref", mzid_matches_id}});
        for (const MatchedFile& file : files_)
            xml_.empty_element("InputSpectra", {{"spectraData_ref", id_of(file.file)}});
        for (std::size_t i = 0; i < method_.fasta_files.size() + method_.library_files.size(); ++i)
            xml_.empty_element("SearchDatabaseRef", {{"searchDatabase_ref", mzid_database_id(i)}});
        xml_.close();
        xml_.open("ProteinDetection", {{"id", "inference"},
                                       {"proteinDetectionProtocol_ref", mzid_inference_protocol_id},
                                       {"proteinDetectionList_ref", mzid_groups_id}});
        xml_.empty_element("InputSpectrumIdentifications",
                           {{"spectrumIdentificationList_ref", mzid_matches_id}});
        xml_.close();
    }

    void write_inputs() {
        std::size_t number = 0;
        for (const std::filesystem::path& path : method_.fasta_files) write_database(path, number++, true);
        for (const std::filesystem::path& path : method_.library_files) write_database(path, number++, false);
        for (const MatchedFile& file : files_) {
            xml_.element(
                "SpectraData",
                {{"id", id_of(file.file)}, {"name", file.file}, {"location", file_uri(file.location)}}, [&] {
                    xml_.term_in("FileFormat", spectrum_file_term(file.location));
                    xml_.term_in("SpectrumIDFormat", file.id_format);
                });
        }
    }

    void write_database(const std::filesystem::path& path, std::size_t number, bool is_fasta) {
        xml_.open("SearchDatabase", {{"id", mzid_database_id(number)}, {"location", file_uri(path)}});
        if (is_fasta) xml_.term_in("FileFormat", {"MS:1001348", "FASTA format"});
        xml_.element("DatabaseName", {}, [&] { xml_.user_param(printable(path.filename().string())); });
        xml_.term(is_fasta ? CvTerm{"MS:1001073", "database type amino acid"}
                           : CvTerm{"MS:1002752", "database type spectral library"});
        xml_.term({"MS:1001197", "DB composition target+decoy"});
        xml_.term(method_.search_space.decoys == DecoyKind::reversed
                      ? CvTerm{"MS:1001195", "decoy DB type reverse"}
                      : CvTerm{"MS:1001452", "decoy DB type shuffle"});
        xml_.term({"MS:1001283", "decoy DB accession regexp"}, "^DECOY[0-9]*_");
        xml_.close();
    }

    void write_result(std::size_t place) {
        const MatchedSpectrum& spectrum = spectra_[place];
        xml_.open("SpectrumIdentificationResult", {{"id", fmt::format("spectrum_{}", place + 1)},
                                                   {"spectrumID", spectrum.name->id},
                                                   {"spectraData_ref", id_of(spectrum.file)}});
        for (const PsmRow& row : spectrum.rows) write_match(mzid_match_id(place, row), row);
        if (spectrum.name->id != spectrum.native_id) xml_.term(cv::spectrum_title, spectrum.native_id);
        if (spectrum.time_stated) xml_.term(cv::scan_start_time, spectrum.time_s, cv::second);
        xml_.close();
    }

    void write_match(const std::string& id, const PsmRow& row) {
        const MzidSequences::Peptide& peptide = sequences_.peptide_of(row);
        xml_.open("SpectrumIdentificationItem",
                  {{"id", id},
                   {"rank", row.rank},
                   {"chargeState", row.charge},
                   {"experimentalMassToCharge", row.precursor_mz},
                   {"calculatedMassToCharge", fmt::format("{:.5f}", mz_of(row.peptide_mass, row.charge))},
                   {"peptide_ref", mzid_id(peptide)},
                   {"passThreshold", !row.decoy && row.q_value <= method_.fdr.threshold}});
        for (const std::string& accession : row.proteins)
            xml_.empty_element(
                "PeptideEvidenceRef",
                {{"peptideEvidence_ref", mzid_id(*sequences_.find({accession, row.decoy}), peptide)}});
        xml_.term({"MS:1002354", "PSM-level q-value"}, row.q_value);
        xml_.term({"MS:1002353", "PSM-level e-value"}, row.e_value);
        xml_.term({"MS:1001868", "distinct peptide-level q-value"}, row.peptide_q_value);
        xml_.term({"MS:1001153", "search engine specific score"}, row.score);
        if (!row.phosphosites.empty()) xml_.user_param("ionpilot:phosphosites", row.phosphosites);
        xml_.close();
    }

    [[nodiscard]] std::string id_of(const std::string& file) const {
        return fmt::format("spectra_{}",
                           std::ranges::find(files_, file, &MatchedFile::file) - files_.begin() + 1);
    }

    /// Empty unless it is known of every file.
    [[nodiscard]] std::optional<Tolerance> widest_automatic_tolerance() const {
        std::optional<Tolerance> widest;
        for (const MatchedFile& file : files_) {
            if (!file.widest_automatic_tolerance) return std::nullopt;
            widest = wider_tolerance(widest, *file.widest_automatic_tolerance);
        }
        return widest;
    }

    PsiWriter xml_;
    const Method& method_;
    std::span<const MatchedSpectrum> spectra_;
    std::span<const MatchedFile> files_;
    const MzidSequences& sequences_;
};

}  // namespace

std::string write_run_mzid(const ExportSource& source, std::ostream& stream) {
    const std::filesystem::path table = required_psm_table(source.folder);
    const std::optional<Method> method = exported_method(source.folder);
    if (!method || !method->identifies()) {
        throw InputError(
            fmt::format("{}: is missing or names no database, and mzIdentML must say what was searched; put "
                        "the run's method there",
                        (source.folder / "method.toml").string()));
    }
    if (const std::optional<std::string> name = repeated_file_name(source.folder)) {
        throw InputError(fmt::format(
            "{}: several of its files are named {}, and mzIdentML must say which holds each spectrum; search "
            "links to them that have different names",
            source.folder.string(), *name));
    }
    std::uint64_t matches = 0;
    std::vector<MatchedSpectrum> spectra = read_matched_spectra(table, [&](const PsmRow& row) {
        const bool wanted = !source.max_q_value || row.q_value <= *source.max_q_value;
        matches += wanted;
        return wanted;
    });
    if (spectra.empty()) {
        throw InputError(
            fmt::format("{}: has no match{}, and mzIdentML needs one; --format mzml gives the spectra",
                        table.string(), source.max_q_value ? " within --max-q-value" : ""));
    }
    const std::vector<MatchedFile> files = name_matched_spectra(source, spectra);
    MzidSequences sequences(spectra);
    sequences.describe_proteins(*method, source);
    const std::uint64_t groups =
        MzidDocument(stream, *method, spectra, files, sequences).write(source.folder / "proteins.tsv");
    warn_of_unexported_links(source.folder, "mzIdentML 1.1");
    return fmt::format("{} and {}", count_of(matches, "match", "matches"),
                       count_of(groups, "protein group", "protein groups"));
}

}  // namespace ionpilot

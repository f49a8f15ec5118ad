#include "writers/mzml_writer.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <ctime>
#include <numeric>
#include <system_error>

#include <fmt/core.h>

#include "base/names.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

constexpr std::string_view mzml_namespace = "http://psi.hupo.org/ms/mzml";
constexpr CvTerm detector_counts{"MS:1000131", "number of detector counts"};
constexpr CvTerm float32_term{"MS:1000521", "32-bit float"};
constexpr CvTerm float64_term{"MS:1000523", "64-bit float"};
constexpr CvTerm intensity_array_term{"MS:1000515", "intensity array"};
constexpr CvTerm ms1_spectrum_term{"MS:1000579", "MS1 spectrum"};
constexpr CvTerm msn_spectrum_term{"MS:1000580", "MSn spectrum"};

/// An instrument configuration for each Analyser, in that order.
struct MzmlConfiguration {
    std::string_view id;
    CvTerm analyser;
};
constexpr std::array<MzmlConfiguration, 6> mzml_configurations{{
    {"unknown_analyser", {}},
    {"orbitrap", {"MS:1000484", "orbitrap"}},
    {"ion_trap", {"MS:1000264", "ion trap"}},
    {"tof", {"MS:1000084", "time-of-flight"}},
    {"fticr", {"MS:1000079", "fourier transform ion cyclotron resonance mass spectrometer"}},
    {"quadrupole", {"MS:1000081", "quadrupole"}},
}};

const MzmlConfiguration& mzml_configuration(Analyser analyser) {
    return mzml_configurations.at(static_cast<std::size_t>(analyser));
}

/// An xs:ID has few characters to choose from, and differs from every other in the document.
std::string mzml_run_id(std::string_view name) {
    std::string id = "run_";
    for (const char c : name) {
        const char letter = fields::capital(c);
        id += fields::is_digit(c) || (letter >= 'A' && letter <= 'Z') || c == '-' || c == '.' ? c : '_';
    }
    return id;
}

std::string mzml_time_stamp(std::optional<std::time_t> unix_s) {
    std::tm utc{};
    if (!unix_s || *unix_s <= 0 || gmtime_r(&*unix_s, &utc) == nullptr) return {};
    std::array<char, 40> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", &utc)};
}

void write_mzml_description(PsiWriter& xml, const MzmlHead& head) {
    xml.open("fileDescription");
    xml.element("fileContent", {}, [&] {
        if (head.levels.contains(1)) xml.term(ms1_spectrum_term);
        if (*head.levels.rbegin() > 1) xml.term(msn_spectrum_term);
    });
    xml.open("sourceFileList", {{"count", 1}});
    xml.open("sourceFile",
             {{"id", "source"}, {"name", head.source_name}, {"location", file_uri(head.source_folder)}});
    xml.term(head.id_format);
    xml.term(head.source_format);
    xml.term({"MS:1000569", "SHA-1"}, head.source_sha1);
    xml.close();
    xml.close();
    xml.close();
}

void write_mzml_configuration(PsiWriter& xml, Analyser analyser, std::string_view instrument) {
    const MzmlConfiguration& configuration = mzml_configuration(analyser);
    xml.open("instrumentConfiguration", {{"id", configuration.id}});
    xml.term({"MS:1000031", "instrument model"}, instrument);
    if (analyser != Analyser::unknown) {
        xml.element("componentList", {{"count", 3}}, [&] {
            xml.element("source", {{"order", 1}}, [&] { xml.term({"MS:1000008", "ionization type"}); });
            xml.element("analyzer", {{"order", 2}}, [&] { xml.term(configuration.analyser); });
            xml.element("detector", {{"order", 3}}, [&] { xml.term({"MS:1000026", "detector type"}); });
        });
    }
    xml.close();
}

void write_mzml_head(PsiWriter& xml, const MzmlHead& head) {
    xml.element("cvList", {{"count", PsiWriter::vocabulary_count}}, [&] { xml.vocabularies("URI"); });
    write_mzml_description(xml, head);
    xml.element("softwareList", {{"count", 1}}, [&] {
        xml.element("software", {{"id", "ionpilot"}, {"version", head.program_version}},
                    [&] { xml.term(cv::custom_software, "ionpilot"); });
    });
    xml.element("instrumentConfigurationList", {{"count", head.analysers.size()}}, [&] {
        for (const Analyser analyser : head.analysers)
            write_mzml_configuration(xml, analyser, head.instrument);
    });
    xml.open("dataProcessingList", {{"count", 1}});
    xml.open("dataProcessing", {{"id", "export"}});
    xml.element("processingMethod", {{"order", 0}, {"softwareRef", "ionpilot"}}, [&] {
        xml.term({"MS:1000544", "Conversion to mzML"});
        xml.term({"MS:1000780", "precursor recalculation"});
        xml.term({"MS:1000778", "charge state calculation"});
    });
    xml.close();
    xml.close();
}

void write_mzml_kind(PsiWriter& xml, const ScanHeader& header) {
    xml.term(header.level == 1 ? ms1_spectrum_term : msn_spectrum_term);
    xml.term({"MS:1000511", "ms level"}, header.level);
    xml.term(header.profile ? CvTerm{"MS:1000128", "profile spectrum"}
                            : CvTerm{"MS:1000127", "centroid spectrum"});
    if (header.polarity == Polarity::positive) xml.term({"MS:1000130", "positive scan"});
    if (header.polarity == Polarity::negative) xml.term({"MS:1000129", "negative scan"});
    if (header.faims_volts)
        xml.term({"MS:1001581", "FAIMS compensation voltage"}, *header.faims_volts, {"UO:0000218", "volt"});
}

void write_mzml_extremes(PsiWriter& xml, Peaks peaks) {
    if (peaks.empty()) return;
    const auto base =
        static_cast<std::size_t>(std::ranges::max_element(peaks.intensity) - peaks.intensity.begin());
    xml.term({"MS:1000504", "base peak m/z"}, peaks.mz[base], cv::mz);
    xml.term({"MS:1000505", "base peak intensity"}, peaks.intensity[base], detector_counts);
    xml.term({"MS:1000528", "lowest observed m/z"}, peaks.mz.front(), cv::mz);
    xml.term({"MS:1000527", "highest observed m/z"}, peaks.mz.back(), cv::mz);
}

[[noreturn]] void throw_mzml_index_failure() {
    throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                            "cannot keep the mzML's index in a temporary file");
}

}  // namespace

MzmlWriter::MzmlWriter(std::ostream& stream, const MzmlHead& head)
    : xml_(stream, "MS"), index_(std::tmpfile(), std::fclose) {
    if (!index_) throw_mzml_index_failure();
    const auto open_root = [&](std::string_view name, std::string_view schema, std::string_view version) {
        xml_.open(name, {{"xmlns", mzml_namespace},
                         {"xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"},
                         {"xsi:schemaLocation",
                          fmt::format("{} http://psidev.info/files/ms/mzML/xsd/{}", mzml_namespace, schema)},
                         {"id", version.empty() ? "" : head.run_name},
                         {"version", version}});
    };
    open_root("indexedmzML", "mzML1.1.2_idx.xsd", "");
    open_root("mzML", "mzML1.1.0.xsd", "1.1.0");
    write_mzml_head(xml_, head);
    xml_.open("run", {{"id", mzml_run_id(head.run_name)},
                      {"defaultInstrumentConfigurationRef", mzml_configuration(*head.analysers.begin()).id},
                      {"startTimeStamp", mzml_time_stamp(head.started_unix_s)},
                      {"defaultSourceFileRef", "source"}});
    xml_.open("spectrumList", {{"count", head.spectra}, {"defaultDataProcessingRef", "export"}});
}

void MzmlWriter::write(const MzmlSpectrum& spectrum) {
    const auto& [header, id, peaks] = spectrum.scan;
    const std::uint64_t offset =
        xml_.open("spectrum", {{"index", spectra_++}, {"id", id}, {"defaultArrayLength", peaks.size()}});
    if (std::fputs(fmt::format("{} {}\n", offset, id).c_str(), index_.get()) < 0) throw_mzml_index_failure();

    const double current = std::accumulate(peaks.intensity.begin(), peaks.intensity.end(), 0.0);
    if (header.level == 1 && spectrum.time_stated) {
        survey_times_s_.push_back(header.time_s);
        survey_currents_.push_back(current);
    }
    write_mzml_kind(xml_, header);
    write_mzml_extremes(xml_, peaks);
    xml_.term({"MS:1000285", "total ion current"}, current);
    if (!spectrum.title.empty()) xml_.term(cv::spectrum_title, spectrum.title);
    xml_.element("scanList", {{"count", 1}}, [&] {
        xml_.term({"MS:1000795", "no combination"});
        write_scan(spectrum);
    });
    write_precursor_list(xml_, header, spectrum.origin);
    xml_.open("binaryDataArrayList", {{"count", 2}});
    write_array(std::as_bytes(peaks.mz), float64_term, {"MS:1000514", "m/z array"}, cv::mz);
    write_array(std::as_bytes(peaks.intensity), float32_term, intensity_array_term, detector_counts);
    xml_.close();
    xml_.close();
}

void MzmlWriter::write_scan(const MzmlSpectrum& spectrum) {
    const ScanHeader& header = spectrum.scan.header;
    xml_.open("scan", {{"instrumentConfigurationRef", mzml_configuration(header.analyser).id}});
    if (spectrum.time_stated) xml_.term(cv::scan_start_time, header.time_s, cv::second);
    if (header.resolution > 0) xml_.term({"MS:1000800", "mass resolving power"}, header.resolution);
    if (header.fill_time_ms > 0)
        xml_.term({"MS:1000927", "ion injection time"}, header.fill_time_ms, {"UO:0000028", "millisecond"});
    if (!header.range.empty()) {
        xml_.open("scanWindowList", {{"count", 1}});
        xml_.element("scanWindow", {}, [&] {
            xml_.term({"MS:1000501", "scan window lower limit"}, header.range.low, cv::mz);
            xml_.term({"MS:1000500", "scan window upper limit"}, header.range.high, cv::mz);
        });
        xml_.close();
    }
    xml_.close();
}

void MzmlWriter::write_array(std::span<const std::byte> bytes, CvTerm number, CvTerm content, CvTerm unit) {
    const std::string_view text = encoder_.encode(bytes);
    xml_.element("binaryDataArray", {{"encodedLength", text.size()}}, [&] {
        xml_.term(number);
        // Some readers would try to inflate even no bytes.
        xml_.term(text.empty() ? CvTerm{"MS:1000576", "no compression"}
                               : CvTerm{"MS:1000574", "zlib compression"});
        xml_.term(content, {}, unit);
        xml_.plain_element("binary", text);
    });
}

std::uint64_t MzmlWriter::write_chromatogram() {
    xml_.open("chromatogramList", {{"count", 1}, {"defaultDataProcessingRef", "export"}});
    const std::uint64_t offset = xml_.open(
        "chromatogram", {{"index", 0}, {"id", "TIC"}, {"defaultArrayLength", survey_times_s_.size()}});
    xml_.term({"MS:1000235", "total ion current chromatogram"});
    xml_.element("binaryDataArrayList", {{"count", 2}}, [&] {
        write_array(std::as_bytes(std::span(survey_times_s_)), float64_term, {"MS:1000595", "time array"},
                    cv::second);
        write_array(std::as_bytes(std::span(survey_currents_)), float64_term, intensity_array_term,
                    detector_counts);
    });
    xml_.close();
    xml_.close();
    return offset;
}

void MzmlWriter::write_spectrum_index() {
    if (std::fseek(index_.get(), 0, SEEK_SET) != 0) throw_mzml_index_failure();
    xml_.open("index", {{"name", "spectrum"}});
    std::array<char, 2 * max_scan_id_bytes> line{};
    for (std::uint64_t i = 0; i < spectra_; ++i) {
        if (std::fgets(line.data(), line.size(), index_.get()) == nullptr) throw_mzml_index_failure();
        std::string_view id = line.data();
        id.remove_suffix(1);
        const std::string_view offset = fields::take_word(id);
        xml_.text_element("offset", {{"idRef", trim(id)}}, offset);
    }
    xml_.close();
}

void MzmlWriter::finish() {
    xml_.close();  // spectrumList
    const std::optional chromatogram =
        survey_times_s_.empty() ? std::nullopt : std::optional(write_chromatogram());
    xml_.close();  // run
    xml_.close();  // mzML
    const std::uint64_t list_offset = xml_.open("indexList", {{"count", chromatogram ? 2 : 1}});
    write_spectrum_index();
    if (chromatogram) {
        xml_.element("index", {{"name", "chromatogram"}}, [&] {
            xml_.text_element("offset", {{"idRef", "TIC"}}, *chromatogram);
        });
    }
    xml_.close();
    xml_.text_element("indexListOffset", {}, list_offset);
    xml_.checksum_element("fileChecksum");
    xml_.close();
}

}  // namespace ionpilot

#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <ostream>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/scan.h"
#include "writers/array_encoder.h"
#include "writers/mzml_precursor_list.h"
#include "writers/psi_writer.h"

namespace ionpilot {

/// What an mzML file says ahead of its spectra.
struct MzmlHead {
    std::string run_name;
    std::string instrument;
    std::optional<std::int64_t> started_unix_s;
    std::string program_version;
    std::filesystem::path source_folder;  ///< Absolute.
    std::string source_name;
    std::string source_sha1;
    CvTerm source_format;
    CvTerm id_format;
    std::uint64_t spectra = 0;  ///< At least one.
    std::set<int> levels;       ///< Of all the spectra, as are the analysers.
    std::set<Analyser> analysers;
};

struct MzmlSpectrum {
    Scan scan;  ///< Its id is unique, and of the form `key=value key=value`.
    std::string_view title;
    bool time_stated = true;
    ScanOrigin origin;
};

/// Streams indexed mzML 1.1 with every digit of its scans. The index waits in a temporary file, whose
/// failures throw std::system_error. One thread at a time.
class MzmlWriter {
public:
    MzmlWriter(std::ostream& stream, const MzmlHead& head);

    void write(const MzmlSpectrum& spectrum);
    /// After as many spectra as the head states. Adds the total ion current of the survey scans.
    void finish();

private:
    void write_scan(const MzmlSpectrum& spectrum);
    void write_array(std::span<const std::byte> bytes, CvTerm number, CvTerm content, CvTerm unit);
    [[nodiscard]] std::uint64_t write_chromatogram();
    void write_spectrum_index();

    PsiWriter xml_;
    ArrayEncoder encoder_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> index_;  ///< A line for each spectrum: its offset and id.
    std::uint64_t spectra_ = 0;
    std::vector<RunTime> survey_times_s_;
    std::vector<double> survey_currents_;
};

}  // namespace ionpilot

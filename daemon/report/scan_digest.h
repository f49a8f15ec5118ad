#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "report/annotation.h"
#include "report/chromatogram.h"
#include "report/even_sample.h"

namespace ionpilot {

/// Joins a scan to the rows that name it.
using SpectrumKey = std::uint64_t;
/// Of the cells `file`, `spectrum_id` and `rt_s`.
[[nodiscard]] SpectrumKey spectrum_key(std::string_view file, std::string_view id,
                                       std::string_view time_s) noexcept;

/// What a report needs of a run's scans, gathered in one pass.
class ScanDigest {
public:
    struct Source {
        std::string name;
        Chromatogram chromatogram;
        std::uint64_t surveys = 0;
        std::uint64_t ms2_scans = 0;
    };
    struct Row {
        SpectrumKey key = 0;
        RunTime time_s = 0;
        std::size_t source = 0;
        Precursor precursor;
        float fill_time_ms = 0;
        std::uint8_t level = 1;
        bool requested = false;
    };
    using Spectra = EvenSample<KeptSpectrum>;  ///< Each key is a place in `rows`.

    /// Keeps the peaks of the `wanted` MS2 scans, or of an even sample when those are not known yet.
    explicit ScanDigest(std::optional<Tolerance> fragment_tolerance,
                        std::optional<std::unordered_set<SpectrumKey>> wanted = {})
        : wanted_(std::move(wanted)), annotator_(fragment_tolerance) {}

    /// Before its scans, with the name that the tables give it.
    void begin_file(std::string_view name);
    void add(const Scan& scan);

    [[nodiscard]] const std::vector<Source>& sources() const noexcept { return sources_; }
    [[nodiscard]] const std::vector<Row>& rows() const noexcept { return rows_; }
    [[nodiscard]] const Spectra& spectra() const noexcept { return spectra_; }

private:
    static constexpr std::size_t most_spectra = 20'000;

    std::optional<std::unordered_set<SpectrumKey>> wanted_;
    SpectrumAnnotator annotator_;
    std::vector<Source> sources_;
    std::vector<Row> rows_;
    Spectra spectra_{most_spectra};
};

}  // namespace ionpilot

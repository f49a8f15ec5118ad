#include "report/scan_digest.h"

#include <functional>

#include <fmt/format.h>

#include "output/printable.h"

namespace ionpilot {

SpectrumKey spectrum_key(std::string_view file, std::string_view id, std::string_view time_s) noexcept {
    const std::hash<std::string_view> hash;
    return mix_bits(mix_bits(hash(file)) ^ hash(id)) ^ hash(time_s);
}

void ScanDigest::begin_file(std::string_view name) {
    sources_.push_back({printable(name)});
}

void ScanDigest::add(const Scan& scan) {
    const ScanHeader& header = scan.header;
    Source& source = sources_.back();
    Row& row = rows_.emplace_back(
        Row{.time_s = header.time_s,
            .source = sources_.size() - 1,
            .precursor = header.precursors.empty() ? Precursor() : header.precursors.front(),
            .fill_time_ms = header.fill_time_ms,
            .level = header.level,
            .requested = header.request_id != 0});
    if (header.level == 1) {
        ++source.surveys;
        source.chromatogram.add(scan);
    }
    if (header.level != 2) return;
    ++source.ms2_scans;
    row.key = spectrum_key(source.name, printable(scan.id), fmt::format("{:.3f}", header.time_s));
    if (wanted_ ? !wanted_->contains(row.key) : !spectra_.takes(rows_.size() - 1)) return;
    KeptSpectrum kept;
    annotator_.keep(scan, kept);
    spectra_.add(rows_.size() - 1, std::move(kept));
}

}  // namespace ionpilot

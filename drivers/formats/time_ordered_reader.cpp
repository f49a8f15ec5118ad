#include "formats/time_ordered_reader.h"

#include <optional>
#include <string_view>

#include "base/input_error.h"
#include "formats/fields.h"
#include "formats/psi_ms.h"
#include "formats/scan_spool.h"
#include "formats/spectrum_format.h"
#include "formats/text_stream.h"

namespace ionpilot {
namespace {

/// What follows `opening`, such as ` value="`, up to the closing quote.
std::string_view quoted_after(std::string_view tag, std::string_view opening) noexcept {
    const std::size_t start = tag.find(opening);
    if (start == std::string_view::npos) return {};
    tag.remove_prefix(start + opening.size());
    return tag.substr(0, tag.find('"'));
}

/// Looks at an mzML file's scan start times without parsing it. Anything unusual counts as disorder, which
/// only costs time.
bool skims_as_time_ordered(const std::filesystem::path& path, const ProgressCallback& on_progress) {
    if (!std::filesystem::is_regular_file(path)) return false;  // A pipe can be read only once.
    TextStream text(path);
    if (spectrum_format(text) != SpectrumFormat::mzml) return false;

    bool in_spectra = false;
    RunTime latest_s = 0;
    while (const std::optional<std::string_view> up_to_tag_end = text.next_line('>')) {
        const std::string_view tag = up_to_tag_end->substr(up_to_tag_end->rfind('<') + 1);
        in_spectra = in_spectra || tag.starts_with("spectrumList");
        if (!fields::contains(tag, "MS:1000016")) continue;
        const std::optional<double> time = fields::number(quoted_after(tag, " value=\""));
        const std::optional<Seconds> unit = time_unit(quoted_after(tag, " unitAccession=\""));
        if (!in_spectra || !time || !unit || *time * *unit < latest_s) return false;
        latest_s = *time * *unit;
        on_progress(text.file().progress());
    }
    return true;
}

bool known_to_be_time_ordered(const std::filesystem::path& path, const ProgressCallback& on_progress) {
    try {
        return skims_as_time_ordered(path, on_progress);
    } catch (const InputError&) {
        return false;  // The parser will meet the same fault, and knows its line.
    }
}

}  // namespace

TimeOrderedReader::TimeOrderedReader(const std::filesystem::path& path, const ProgressCallback& on_progress)
    : reader_(path) {
    if (known_to_be_time_ordered(path, on_progress)) return;
    spool_ = std::make_unique<ScanSpool>();
    for (RecordedScan scan; next_in_file(scan);) {
        spool_->add(scan);
        on_progress(reader_.progress());
    }
    spool_->sort();
}

TimeOrderedReader::~TimeOrderedReader() = default;

bool TimeOrderedReader::next(RecordedScan& scan) {
    if (!(spool_ ? spool_->take(scan) : next_in_file(scan))) return false;
    scan.header.sequence = ++sequence_;
    return true;
}

double TimeOrderedReader::progress() const noexcept {
    return spool_ ? spool_->progress() : reader_.progress();
}

bool TimeOrderedReader::next_in_file(RecordedScan& scan) {
    if (!reader_.next(scan)) return false;
    if (reader_.time_stated()) last_time_s_ = scan.header.time_s;
    scan.header.time_s = last_time_s_;
    return true;
}

}  // namespace ionpilot

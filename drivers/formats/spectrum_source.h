#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "formats/read_report.h"
#include "formats/recorded_scan.h"
#include "formats/text_stream.h"

namespace ionpilot {
namespace journal {
class JournalReader;
}

inline constexpr int max_stated_charge = 127;
inline constexpr int max_stated_level = 10;
inline constexpr std::string_view too_many_precursors = "a spectrum with more precursors than the limit";

/// A spectrum as its file has it, before it is held to the contracts of a scan.
struct ScanDraft {
    RecordedScan scan;
    std::optional<RunTime> time_s;
    std::uint64_t line = 0;
    /// Why it has to be skipped, as a literal that follows the word "skipped"; empty when it does not.
    std::string_view fault;

    /// Only the first fault is kept, as later ones tend to follow from it.
    void reject(std::string_view reason) noexcept {
        if (fault.empty()) fault = reason;
    }
    /// These reject the spectrum for a value that no run can have.
    void set_time(std::optional<RunTime> stated_s) noexcept;
    void add_precursor(const Precursor& precursor) noexcept;
    /// One charge becomes that of the first precursor, and several its possible charges.
    void set_charges(std::span<const Charge> charges) noexcept;
};

/// The parser of one format. It is given a stream and a report that outlive it.
class SpectrumSource {
public:
    virtual ~SpectrumSource() = default;

    /// Nothing at the end of the file.
    [[nodiscard]] virtual std::optional<ScanDraft> next() = 0;
    [[nodiscard]] virtual std::optional<std::string_view> parameter(std::string_view /*key*/) const {
        return std::nullopt;
    }
};

[[nodiscard]] std::unique_ptr<SpectrumSource> open_mzml(TextStream& text, ReadReport& report);
[[nodiscard]] std::unique_ptr<SpectrumSource> open_mzxml(TextStream& text, ReadReport& report);
[[nodiscard]] std::unique_ptr<SpectrumSource> open_mgf(TextStream& text, ReadReport& report);
[[nodiscard]] std::unique_ptr<SpectrumSource> open_ms2(TextStream& text);
[[nodiscard]] std::unique_ptr<SpectrumSource> open_journal(journal::JournalReader& reader,
                                                           ReadReport& report);

/// The cause and cure to give for a scan of more than `max_peaks_per_scan`.
[[nodiscard]] std::string too_many_peaks();

/// Adds the peak on a line of a text format: m/z, intensity, and further columns that are ignored.
void read_peak_line(std::string_view line, const TextStream& text, ScanDraft& draft);

/// A number that the spectrum is of no use without, if it is given at all: 0 when the text is blank, and the
/// draft's rejection when it is anything else but a number.
[[nodiscard]] double stated_number(std::string_view text, ScanDraft& draft) noexcept;

/// These give 0, for "not stated", when the text is not what they expect. A charge loses its sign.
[[nodiscard]] float setting_number(std::string_view text) noexcept;
[[nodiscard]] Charge stated_charge(std::string_view text) noexcept;

/// A value beyond the range of a float becomes infinite, and one that is not a number stays so.
[[nodiscard]] float to_float(double value) noexcept;

}  // namespace ionpilot

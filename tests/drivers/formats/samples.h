#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/read_report.h"
#include "formats/recorded_scan.h"

/// Small files to read, and what the readers make of them.
namespace ionpilot::test {

struct Reading {
    std::vector<RecordedScan> scans;
    std::uint64_t skipped = 0;
    std::string messages;  ///< A line each.
};

/// These write `bytes` to a file called "sample", whose name gives no hint of its format.
[[nodiscard]] Reading read_spectra(std::string_view bytes);
[[nodiscard]] Reading read_in_time_order(std::string_view bytes);

[[nodiscard]] std::string message_lines(const ReadReport& report);
/// The message of the InputError that `action` throws, or "accepted".
[[nodiscard]] std::string refusal_of(const std::function<void()>& action);
[[nodiscard]] std::string spectra_refusal(std::string_view bytes);

/// Whether two readings hold the same scans, down to the last bit.
[[nodiscard]] bool same_scans(const Reading& a, const Reading& b);

[[nodiscard]] std::string base64(std::string_view bytes);
[[nodiscard]] std::string zlib_compressed(std::string_view bytes);
[[nodiscard]] std::string gzipped(std::string_view bytes);
/// Of ASCII text, with a byte-order mark.
[[nodiscard]] std::string utf16(std::string_view text);
[[nodiscard]] std::string replaced(std::string text, std::string_view from, std::string_view to);

template <typename Number>
[[nodiscard]] std::string bytes_of(const std::vector<Number>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Number)};
}

/// A cvParam by the number of its accession. The tests spell these out, apart from the reader's own table.
[[nodiscard]] std::string cv(int accession, std::string_view value = "", std::string_view unit = "");
[[nodiscard]] std::string binary_array(std::string_view params, std::string_view bytes);

/// The parts of an mzML <spectrum>, which by default is an MS1 at one minute with two peaks.
struct SpectrumXml {
    std::string id = "scan=1";
    std::string params = cv(1000511, "1");
    std::string scan = cv(1000016, "1", "UO:0000031");
    std::string precursors;
    int length = 2;
    std::string mz = binary_array(cv(1000514) + cv(1000523), bytes_of<double>({100.5, 200.25}));
    std::string intensity = binary_array(cv(1000515) + cv(1000521), bytes_of<float>({10, 20}));
};

/// A whole file, in which spectrum N starts on line N + 2.
[[nodiscard]] std::string mzml(const std::vector<SpectrumXml>& spectra, std::string_view head = "");

}  // namespace ionpilot::test

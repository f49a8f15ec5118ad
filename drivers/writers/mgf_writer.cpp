#include "writers/mgf_writer.h"

#include <iterator>
#include <span>

#include <fmt/compile.h>
#include <fmt/format.h>

namespace ionpilot {

void write_mgf_spectrum(std::ostream& stream, const Scan& scan, std::uint64_t number, bool time_stated) {
    const ScanHeader& header = scan.header;
    const Precursor& precursor = header.precursors.front();
    fmt::memory_buffer text;
    const auto out = fmt::appender(text);
    fmt::format_to(out, "BEGIN IONS\nTITLE={}\nSCANS={}\n", scan.id, number);
    if (time_stated) fmt::format_to(out, "RTINSECONDS={}\n", header.time_s);
    fmt::format_to(out, "PEPMASS={}\n", precursor.mz > 0 ? precursor.mz : precursor.isolation.centre());

    std::span<const Charge> charges = header.possible_charges;
    if (precursor.charge > 0) charges = {&precursor.charge, 1};
    const char sign = header.polarity == Polarity::negative ? '-' : '+';
    if (!charges.empty())
        fmt::format_to(out, "CHARGE={}{}\n", fmt::join(charges, fmt::format("{} and ", sign)), sign);

    for (std::size_t i = 0; i < scan.peaks.size(); ++i)
        fmt::format_to(out, FMT_COMPILE("{} {}\n"), scan.peaks.mz[i], scan.peaks.intensity[i]);
    fmt::format_to(out, "END IONS\n\n");
    stream.write(text.data(), std::ssize(text));
}

}  // namespace ionpilot

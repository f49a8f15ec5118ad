#include "formats/spectrum_source.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "base/names.h"
#include "formats/fields.h"
#include "formats/scan_repair.h"

namespace ionpilot {

void ScanDraft::set_time(std::optional<RunTime> stated_s) noexcept {
    if (stated_s > max_stated_time_s) reject("a spectrum whose time is over 1e9 seconds");
    time_s = stated_s;
}

void ScanDraft::add_precursor(const Precursor& precursor) noexcept {
    if (precursor.mz <= 0) return;
    if (precursor.mz > max_stated_mz) return reject("a spectrum whose precursor m/z is over 1,000,000");
    if (scan.header.precursors.full()) return reject(too_many_precursors);
    scan.header.precursors.push_back(precursor);
}

void ScanDraft::set_charges(std::span<const Charge> charges) noexcept {
    ScanHeader& header = scan.header;
    if (header.precursors.empty()) return;
    auto& possible = header.possible_charges;
    for (const Charge charge : charges) {
        const bool known = std::ranges::find(possible, charge) != possible.end();
        if (charge != 0 && !known && !possible.full()) possible.push_back(charge);
    }
    if (possible.size() == 1) {
        header.precursors.front().charge = possible.front();
        possible.clear();
    }
}

std::string too_many_peaks() {
    return fmt::format("a spectrum exceeds the limit of {} peaks; convert the run again with peak picking",
                       max_peaks_per_scan);
}

void read_peak_line(std::string_view line, const TextStream& text, ScanDraft& draft) {
    const std::string_view mz_field = fields::take_word(line);
    const std::string_view intensity_field = fields::take_word(line);
    const std::optional<double> mz = fields::number(mz_field);
    const std::optional<double> intensity = intensity_field.empty() ? 1.0 : fields::number(intensity_field);
    if (!mz || !intensity) {
        if (draft.fault.empty()) draft.line = text.line();
        return draft.reject("a spectrum with a line that is not a peak such as \"175.119 2400.5\"");
    }
    if (draft.scan.mz.size() == max_peaks_per_scan) text.refuse(too_many_peaks());
    draft.scan.mz.push_back(*mz);
    draft.scan.intensity.push_back(to_float(*intensity));
}

double stated_number(std::string_view text, ScanDraft& draft) noexcept {
    const std::optional<double> value = fields::number(text);
    if (!value && !trim(text).empty()) {
        draft.reject("a spectrum whose time or precursor m/z is not a number such as 445.12");
    }
    return value.value_or(0);
}

float setting_number(std::string_view text) noexcept {
    return to_float(fields::number(text).value_or(0));
}

Charge stated_charge(std::string_view text) noexcept {
    return std::abs(fields::whole_number(text, -max_stated_charge, max_stated_charge).value_or(0));
}

float to_float(double value) noexcept {
    if (std::abs(value) > std::numeric_limits<float>::max()) return std::numeric_limits<float>::infinity();
    return static_cast<float>(value);
}

}  // namespace ionpilot

#include "library/library_source.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/names.h"
#include "base/scan.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

constexpr Charge max_library_charge = 100;
constexpr Mz max_library_peak_mz = 100'000;

/// Removes a number that is followed by a blank, a semicolon, a quote or nothing.
std::optional<double> take_peak_number(std::string_view& text) noexcept {
    text = trim(text);
    const std::optional<double> value = fields::take_number(text);
    const bool ends = text.empty() || is_blank(text.front()) || text.front() == ';' || text.front() == '"';
    return ends ? value : std::nullopt;
}

}  // namespace

void EntryDraft::spoil(std::string_view reason, std::uint64_t at_line) noexcept {
    if (!fault.empty()) return;
    fault = reason;
    line = at_line;
}

void EntryDraft::read_charge(std::string_view text, std::uint64_t at_line) {
    if (text.ends_with('+')) text.remove_suffix(1);
    if (text.empty() || text == "NA") return;
    const std::optional<int> value = fields::whole_number(text, 0, max_library_charge);
    if (!value) spoil("an entry whose charge is not a whole number from 1 to 100", at_line);
    charge = value.value_or(0);
}

void EntryDraft::read_proteins(std::string_view list) {
    const std::size_t digits = list.find_first_not_of("0123456789");
    const bool counted = digits > 0 && digits != std::string_view::npos && list[digits] == '/';
    if (counted) list.remove_prefix(digits + 1);
    while (!list.empty()) {
        std::string_view item = take_until(list, counted ? '/' : ';');
        if (item.starts_with('>')) item.remove_prefix(1);
        std::string accession(fields::take_word(item));
        for (std::size_t at = 0; (at = accession.find("%3B", at)) != std::string::npos;)
            accession.replace(at, 3, ";");
        if (!accession.empty() && accession != "NA") proteins.push_back(std::move(accession));
    }
}

void EntryDraft::read_peaks(std::string_view text, std::uint64_t at_line) {
    while (!text.empty()) {
        const std::optional<double> mz = take_peak_number(text);
        add_peak(mz, take_peak_number(text), at_line);
        if (!text.starts_with(';')) break;
        text = trim(text.substr(1));
    }
}

void EntryDraft::add_peak(std::optional<Mz> mz, std::optional<double> intensity, std::uint64_t at_line) {
    if (!mz || !intensity) {
        spoil("an entry with a peak that is not an m/z and an intensity", at_line);
    } else if (std::abs(*intensity) > std::numeric_limits<float>::max() ||
               (*intensity > 0 && (*mz <= 0 || *mz > max_library_peak_mz))) {
        spoil("an entry with a peak that is out of range", at_line);
    } else if (peaks.size() == max_peaks_per_scan) {
        spoil("an entry with over a million peaks", at_line);
    } else {
        peaks.push_back({*mz, static_cast<float>(*intensity)});
    }
}

void EntryDraft::check_peak_count(std::string_view stated) {
    if (fields::number(stated) != static_cast<double>(peaks.size()))
        spoil("an entry with more or fewer peaks than it states", line);
}

void add_library_peak(Mz mz, float intensity, LibraryEntry& entry) {
    if (intensity <= 0) return;
    if (!entry.mz.empty() && entry.mz.back() == mz) {
        entry.intensity.back() = std::max(entry.intensity.back(), intensity);
    } else {
        entry.mz.push_back(mz);
        entry.intensity.push_back(intensity);
    }
}

std::string_view take_until(std::string_view& text, char delimiter) noexcept {
    const std::string_view item = text.substr(0, text.find(delimiter));
    text.remove_prefix(std::min(item.size() + 1, text.size()));
    return trim(item);
}

bool has_decoy_prefix(std::string_view name) noexcept {
    constexpr std::array<std::string_view, 5> prefixes{"decoy", "rev_", "reverse_", "reversed_", "xxx_"};
    return std::ranges::any_of(prefixes, [&](std::string_view prefix) {
        return fields::equal_in_any_case(name.substr(0, prefix.size()), prefix);
    });
}

}  // namespace ionpilot

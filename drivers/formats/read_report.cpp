#include "formats/read_report.h"

#include <algorithm>

#include <fmt/format.h>

namespace ionpilot {
namespace {

void count_reason(std::vector<ReadReport::Entry>& entries, std::string_view reason, std::string_view place) {
    const auto known = std::ranges::find(entries, reason, &ReadReport::Entry::reason);
    if (known != entries.end()) {
        ++known->count;
    } else {
        entries.push_back({std::string(reason), std::string(place), 1});
    }
}

std::string report_line(const ReadReport::Entry& entry, std::string_view prefix) {
    const std::string others = entry.count > 1 ? fmt::format(" (and {} more)", entry.count - 1) : "";
    return fmt::format("{}: {}{}{}", entry.first_place, prefix, entry.reason, others);
}

}  // namespace

void ReadReport::skip(std::string_view reason, std::string_view place) {
    count_reason(skips_, reason, place);
}

void ReadReport::warn(std::string_view reason, std::string_view place) {
    count_reason(warnings_, reason, place);
}

std::uint64_t ReadReport::skipped() const noexcept {
    std::uint64_t total = 0;
    for (const Entry& entry : skips_) total += entry.count;
    return total;
}

std::vector<std::string> ReadReport::messages() const {
    std::vector<std::string> lines;
    lines.reserve(skips_.size() + warnings_.size());
    for (const Entry& entry : skips_) lines.push_back(report_line(entry, "skipped "));
    for (const Entry& entry : warnings_) lines.push_back(report_line(entry, ""));
    return lines;
}

}  // namespace ionpilot

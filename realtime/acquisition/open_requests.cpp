#include "acquisition/open_requests.h"

#include <algorithm>

namespace ionpilot {

template <typename Predicate>
OpenRequests::Ids OpenRequests::remove_if(Predicate predicate) noexcept {
    Ids removed;
    std::size_t kept = 0;
    for (const Entry& entry : entries_) {
        if (predicate(entry)) {
            removed.push_back(entry.id);
        } else {
            entries_[kept++] = entry;
        }
    }
    entries_.resize(kept);
    return removed;
}

void OpenRequests::add(const Request& request, std::string_view reason, RunTime now) noexcept {
    entries_.push_back({.id = request.id,
                        .level = request.level,
                        .analyser = request.detection.analyser,
                        .precursor = {request.precursor_mz, request.charge, request.isolation},
                        .waiting_since_s = now,
                        .reason = reason,
                        .faims_volts = request.faims_volts});
}

std::optional<OpenRequests::Entry> OpenRequests::remove(RequestId id) noexcept {
    std::optional<Entry> found;
    remove_if([&](const Entry& entry) {
        if (entry.id == id) found = entry;
        return entry.id == id;
    });
    return found;
}

OpenRequests::Ids OpenRequests::remove_passed_by(const Entry& answered, RunTime now) noexcept {
    for (Entry& entry : entries_) {
        if (entry.id > answered.id) entry.waiting_since_s = now;
    }
    return remove_if([&](const Entry& entry) {
        // Left to choose, an instrument may give each level its own analyser and run them side by side.
        const bool same_analyser = entry.analyser == answered.analyser &&
                                   (entry.analyser != Analyser::unknown || entry.level == answered.level);
        return entry.id < answered.id && same_analyser;
    });
}

OpenRequests::Ids OpenRequests::remove_waiting_since(RunTime time_s) noexcept {
    return remove_if([&](const Entry& entry) { return entry.waiting_since_s <= time_s; });
}

void OpenRequests::forgive(Seconds stretch) noexcept {
    for (Entry& entry : entries_) entry.waiting_since_s += stretch;
}

bool OpenRequests::holds_survey() const noexcept {
    return std::ranges::any_of(entries_, [](const Entry& entry) { return entry.level == 1; });
}

}  // namespace ionpilot

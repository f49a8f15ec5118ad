#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "acquisition/acquisition_settings.h"
#include "base/request.h"
#include "base/static_vector.h"

namespace ionpilot {

/// The requests that are at the instrument, as far as can be told from the ids that have come back.
class OpenRequests {
public:
    struct Entry {
        RequestId id = 0;
        std::uint8_t level = 0;
        Analyser analyser = Analyser::unknown;
        Precursor precursor;
        RunTime waiting_since_s = 0;
        std::string_view reason;
        std::optional<float> faims_volts;
    };
    using Ids = StaticVector<RequestId, max_queue_depth>;

    /// There must be fewer than `max_queue_depth`.
    void add(const Request& request, std::string_view reason, RunTime now) noexcept;

    /// Empty when no such request is open.
    std::optional<Entry> remove(RequestId id) noexcept;

    /// An analyser runs its requests in order, so an answer shows that earlier ones for it were lost.
    /// Those sent later start their wait afresh, since they were queued behind it.
    [[nodiscard]] Ids remove_passed_by(const Entry& answered, RunTime now) noexcept;
    [[nodiscard]] Ids remove_waiting_since(RunTime time_s) noexcept;

    /// Leaves a stretch of time out of every wait.
    void forgive(Seconds stretch) noexcept;

    [[nodiscard]] std::size_t size() const noexcept { return entries_.size(); }
    [[nodiscard]] bool holds_survey() const noexcept;

private:
    template <typename Predicate>
    Ids remove_if(Predicate predicate) noexcept;

    StaticVector<Entry, max_queue_depth> entries_;  ///< Oldest first.
};

}  // namespace ionpilot

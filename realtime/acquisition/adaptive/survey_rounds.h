#pragma once

#include <cstddef>
#include <span>

#include "base/request.h"
#include "base/static_vector.h"
#include "survey/envelope.h"

namespace ionpilot {

/// A scan shows only what lies within a fixed factor of its highest peak, so a few dominant ions hide most
/// of the sample. Each round therefore surveys the whole range once, and then the stretches between those
/// ions. Allocates nothing.
class SurveyRounds {
public:
    static constexpr std::size_t max_parts = 16;
    using Parts = StaticVector<MzRange, max_parts>;

    SurveyRounds(const Request& whole, int parts) noexcept;

    /// Up to `count` stretches of `range`, in order, that together are expected to show the most peptides.
    [[nodiscard]] static Parts parts_between(std::span<const Envelope> envelopes, MzRange range,
                                             std::size_t count) noexcept;

    /// A survey scan has arrived. If it began a round, it decides that round's parts.
    void observe(std::span<const Envelope> envelopes, MzRange scanned) noexcept;

    /// Valid until the next call of either kind.
    [[nodiscard]] const Request& next() noexcept;
    void note_sent() noexcept { next_ = next_ < parts_.size() ? next_ + 1 : 0; }

    /// Whether the scan may have cut off the envelope's first peak, so that its monoisotope is in doubt.
    [[nodiscard]] bool is_cut_off(const Envelope& envelope, MzRange scanned) const noexcept;

    [[nodiscard]] std::size_t scans_a_round() const noexcept { return count_ + 1; }

private:
    Request pattern_;
    MzRange whole_;
    std::size_t count_;
    Parts parts_;
    std::size_t next_ = 0;  ///< The number of parts when the whole range is next.
};

}  // namespace ionpilot

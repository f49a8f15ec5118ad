#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "acquisition/targeted/targeted_settings.h"

namespace ionpilot {

/// Finds a list's entries by m/z, visiting only those nearby, however long the list.
/// Only the constructor allocates.
class PrecursorLookup {
public:
    explicit PrecursorLookup(std::span<const ListedPrecursor> list);

    /// Calls `visit` with the place in the list of each entry that lies in `range`, allows `charge`, and has
    /// a window that reaches into the time from `from_s` to `to_s`.
    template <typename Visit>
    void for_each(MzRange range, Charge charge, RunTime from_s, RunTime to_s, Visit visit) const noexcept {
        const bool overlaps =
            !rows_.empty() && range.high >= rows_.front().mz && range.low <= rows_.back().mz;
        if (!overlaps) return;
        const std::uint32_t bin = bin_of(std::max(static_cast<float>(range.low), rows_.front().mz));
        for (auto row = rows_.begin() + first_row_[bin - bin_of(rows_.front().mz)];
             row != rows_.end() && row->mz <= range.high; ++row) {
            if (row->start_s <= to_s && row->end_s >= from_s && row->mz >= range.low &&
                (row->charge == charge || row->charge == 0 || charge == 0)) {
                visit(std::uint32_t{row->place});
            }
        }
    }

    /// Starts to bring the entries near an m/z into the cache, so that many look-ups wait for memory
    /// together.
    void prefetch(Mz mz) const noexcept {
        if (rows_.empty() || mz < rows_.front().mz || mz > rows_.back().mz) return;
        __builtin_prefetch(&rows_[first_row_[bin_of(static_cast<float>(mz)) - bin_of(rows_.front().mz)]]);
    }

private:
    /// Small, so that a long list stays in the cache. A float holds an m/z to 0.06 ppm.
    struct Row {
        float mz;
        float start_s;
        float end_s;
        std::uint32_t place : 24;
        std::uint32_t charge : 8;
    };

    /// The leading bits of a positive float rise with it, in steps of 15 to 30 ppm.
    [[nodiscard]] static std::uint32_t bin_of(float mz) noexcept {
        return std::bit_cast<std::uint32_t>(mz) >> 8;
    }

    std::vector<Row> rows_;                 ///< By rising m/z.
    std::vector<std::uint32_t> first_row_;  ///< At or after each bin, counted from that of the first row.
};

}  // namespace ionpilot

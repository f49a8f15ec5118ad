#include "coelution/dia_recogniser.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ionpilot {
namespace {

/// Longer than any cycle.
constexpr Seconds tiling_memory_s = 30;
constexpr Mz edge_rounding = 0.02;
constexpr Mz widest_window_for_one_ion = 6;

}  // namespace

bool DiaRecogniser::is_dia(const ScanHeader& ms2) noexcept {
    if (ms2.precursors.empty() || ms2.precursors.front().isolation.empty()) return false;
    const Precursor& precursor = ms2.precursors.front();
    if (tiling_ && std::abs(ms2.time_s - tiling_->seen_s) > tiling_memory_s) tiling_.reset();
    follow_tiling(precursor, ms2.time_s);

    const Mz width = precursor.isolation.width();
    const bool tiles =
        tiling_ && precursor.charge == tiling_->charge && width > tiling_->narrowest - edge_rounding;
    const bool dia = tiles || (precursor.charge == 0 && width > widest_window_for_one_ion);
    if (dia) last_dia_s_ = ms2.time_s;
    return dia;
}

bool DiaRecogniser::is_active(RunTime now) const noexcept {
    return last_dia_s_ && std::abs(now - *last_dia_s_) <= tiling_memory_s;
}

void DiaRecogniser::follow_tiling(const Precursor& precursor, RunTime time_s) noexcept {
    const Precursor before = std::exchange(previous_, precursor);
    const MzRange window = precursor.isolation;
    const Mz gap = std::max(window.low - before.isolation.high, before.isolation.low - window.high);
    const bool adjoins = before.charge == precursor.charge && gap < edge_rounding &&
                         -gap < std::min(window.width(), before.isolation.width()) / 2 + edge_rounding;
    const std::optional<Mz> gap_before =
        std::exchange(previous_gap_, adjoins ? std::optional(gap) : std::nullopt);
    narrowest_in_row_ = adjoins ? std::min(narrowest_in_row_, window.width()) : window.width();
    if (!adjoins || !gap_before || std::abs(gap - *gap_before) > edge_rounding) return;
    // Ions that an instrument picks can lie evenly too, but hardly ever with their windows' edges touching.
    if (precursor.charge != 0 && gap < -edge_rounding && window.width() <= widest_window_for_one_ion) return;
    tiling_ = Tiling{time_s, std::min(narrowest_in_row_, tiling_ ? tiling_->narrowest : narrowest_in_row_),
                     precursor.charge};
}

}  // namespace ionpilot

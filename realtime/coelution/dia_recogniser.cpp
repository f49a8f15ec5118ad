#include "coelution/dia_recogniser.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/hypotheses.h"

namespace ionpilot {
namespace {

/// Longer than any cycle.
constexpr Seconds tiling_memory_s = 30;
constexpr Mz window_edge_slack = 0.02;

/// The ions that an instrument picks can lie evenly too, as those of a labelled triplet do.
constexpr int narrow_windows_in_a_tiling = 6;
constexpr int wide_windows_in_a_tiling = 3;

}  // namespace

bool DiaRecogniser::is_dia(const ScanHeader& ms2) noexcept {
    if (ms2.precursors.empty() || ms2.precursors.front().isolation.empty()) return false;
    const Precursor& precursor = ms2.precursors.front();
    if (tiling_ && std::abs(ms2.time_s - tiling_->seen_s) > tiling_memory_s) tiling_.reset();
    follow_row(precursor);
    if (row_.length >=
        (row_.narrowest > widest_aimed_window ? wide_windows_in_a_tiling : narrow_windows_in_a_tiling))
        tiling_ = Tiling{ms2.time_s, std::min(row_.narrowest, tiling_ ? tiling_->narrowest : row_.narrowest),
                         precursor.charge};

    const Mz width = precursor.isolation.width();
    const bool tiles =
        tiling_ && precursor.charge == tiling_->charge && width > tiling_->narrowest - window_edge_slack;
    // Without times nothing can be seen to elute.
    const bool dia = ms2.time_s > 0 && (tiles || (precursor.charge == 0 && width > widest_aimed_window));
    if (dia) last_dia_s_ = ms2.time_s;
    return dia;
}

bool DiaRecogniser::is_active(RunTime now) const noexcept {
    return last_dia_s_ && std::abs(now - *last_dia_s_) <= tiling_memory_s;
}

void DiaRecogniser::follow_row(const Precursor& precursor) noexcept {
    const Precursor before = std::exchange(previous_, precursor);
    const MzRange window = precursor.isolation;
    const bool rising = window.low > before.isolation.low;
    const Mz overlap = rising ? before.isolation.high - window.low : window.high - before.isolation.low;
    const Mz narrower = std::min(window.width(), before.isolation.width());
    if (before.charge != precursor.charge || overlap < -window_edge_slack ||
        overlap > narrower / 2 + window_edge_slack) {
        row_ = {};
    } else if (row_.length > 0 && rising == row_.rising &&
               std::abs(overlap - row_.overlap) <= window_edge_slack) {
        row_ = {std::min(row_.length + 1, narrow_windows_in_a_tiling), rising, overlap,
                std::min(row_.narrowest, narrower)};
    } else {
        row_ = {2, rising, overlap, narrower};
    }
}

}  // namespace ionpilot

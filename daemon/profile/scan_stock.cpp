#include "profile/scan_stock.h"

#include <algorithm>

#include <fmt/format.h>

#include "base/input_error.h"
#include "coelution/dia_recogniser.h"
#include "formats/time_ordered_reader.h"

namespace ionpilot {

ScanStock::ScanStock(const std::filesystem::path& recording) {
    TimeOrderedReader reader(recording);
    std::size_t peaks = 0;
    for (RecordedScan scan; reader.next(scan); peaks += scan.mz.size() + 100) {
        if (peaks >= most_peaks) {
            if (reader.progress() > 0.5) break;
            surveys_.clear();
            fragments_.clear();
            survey_before_.clear();
            peaks = 0;
        }
        if (scan.header.level == 1) surveys_.push_back(scan);
        if (scan.header.level != 2) continue;
        fragments_.push_back(scan);
        survey_before_.push_back(std::max<std::size_t>(surveys_.size(), 1) - 1);
    }
    if (surveys_.empty() || fragments_.empty()) {
        throw InputError(
            fmt::format("{} has no MS{} scan; give a run with both levels, or none for a simulated one",
                        recording.string(), surveys_.empty() ? 1 : 2));
    }
    next_fragment_ = fragments_.size() / 2;
    const Seconds span_s = fragments_.back().header.time_s - fragments_.front().header.time_s;
    interval_s_ = std::clamp(span_s / static_cast<double>(surveys_.size() + fragments_.size()), 0.001, 1.0);
}

double ScanStock::survey_share() const noexcept {
    return static_cast<double>(surveys_.size()) / static_cast<double>(surveys_.size() + fragments_.size());
}

bool ScanStock::holds_dia() const noexcept {
    DiaRecogniser recogniser;
    return std::ranges::any_of(fragments_,
                               [&](const RecordedScan& scan) { return recogniser.is_dia(scan.header); });
}

Scan ScanStock::next(bool survey) noexcept {
    Scan scan = (survey ? surveys_[survey_before_[next_fragment_]] : fragments_[next_fragment_]).view();
    if (!survey) next_fragment_ = (next_fragment_ + 1) % fragments_.size();
    scan.header.time_s = interval_s_ * static_cast<double>(++handed_out_);
    scan.header.request_budget.reset();
    return scan;
}

}  // namespace ionpilot

#include "report/chromatogram.h"

#include <algorithm>
#include <span>

#include <nlohmann/json.hpp>

#include "report/packed_column.h"

namespace ionpilot {

void Chromatogram::Point::take_in(const Point& later) noexcept {
    total = std::max(total, later.total);
    base_peak = std::max(base_peak, later.base_peak);
}

void Chromatogram::add(const Scan& survey) {
    Point point{survey.header.time_s};
    for (const float intensity : survey.peaks.intensity) {
        point.total += intensity;
        point.base_peak = std::max(point.base_peak, intensity);
    }
    latest_total_ = point.total;
    const ScanHeader& header = survey.header;
    const Conditions conditions{header.range, header.analyser, header.polarity, header.faims_volts};
    if (round_.empty() || round_.full() || std::ranges::count(round_, conditions) > 0) begin_round(point);
    round_.push_back(conditions);
    longest_round_ = std::max(longest_round_, round_.size());
    highest_in_round_.take_in(point);
    points_.back().take_in(point);
}

void Chromatogram::begin_round(const Point& point) {
    if (!round_.empty()) drop_outs_.add(highest_in_round_.time_s, highest_in_round_.total, round_.size());
    round_.clear();
    highest_in_round_ = point;
    if (rounds_++ % rounds_a_point_ != 0) return;
    if (points_.size() == capacity) {
        for (std::size_t i = 0; i < capacity / 2; ++i) {
            points_[i] = points_[2 * i];
            points_[i].take_in(points_[2 * i + 1]);
        }
        points_.resize(capacity / 2);
        rounds_a_point_ *= 2;
    }
    points_.push_back(point);
}

void to_json(nlohmann::json& json, const Chromatogram& chromatogram) {
    using Point = Chromatogram::Point;
    const bool last_is_unfinished =
        !chromatogram.round_.empty() && chromatogram.round_.size() < chromatogram.longest_round_;
    const std::span points =
        std::span(chromatogram.points_).first(chromatogram.points_.size() - (last_is_unfinished ? 1 : 0));
    json = {{"time_s", PackedColumn::of_steps(100).of(points, &Point::time_s)},
            {"total", PackedColumn::of_logs(200).of(points, &Point::total)},
            {"base_peak", PackedColumn::of_logs(200).of(points, &Point::base_peak)},
            {"scans_a_point", chromatogram.rounds_a_point_ * chromatogram.longest_round_},
            {"drop_outs", chromatogram.drop_outs_.count()},
            {"scans_in_drop_outs", chromatogram.drop_outs_.scans()}};
}

}  // namespace ionpilot

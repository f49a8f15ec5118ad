#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "base/scan.h"
#include "base/static_vector.h"
#include "report/drop_outs.h"

namespace ionpilot {

/// The total ion current and the base peak of survey scans, in bounded memory. A point holds the highest
/// values of a round: the scans that come before one of them is taken again. Beyond the capacity it stands
/// for 2, 4, 8 and so on rounds.
class Chromatogram {
public:
    static constexpr std::size_t capacity = 3000;

    void add(const Scan& survey);
    [[nodiscard]] std::optional<double> latest_total() const noexcept { return latest_total_; }

    friend void to_json(nlohmann::json& json, const Chromatogram& chromatogram);

private:
    struct Point {
        RunTime time_s = 0;
        double total = 0;
        float base_peak = 0;

        void take_in(const Point& later) noexcept;
    };

    /// What makes the currents of two scans unlike.
    struct Conditions {
        MzRange range;
        Analyser analyser{};
        Polarity polarity{};
        std::optional<float> faims_volts;

        bool operator==(const Conditions&) const = default;
    };

    void begin_round(const Point& point);

    std::vector<Point> points_;
    StaticVector<Conditions, 8> round_;
    Point highest_in_round_;
    DropOuts drop_outs_;
    std::optional<double> latest_total_;
    std::size_t rounds_ = 0;
    std::size_t rounds_a_point_ = 1;
    std::size_t longest_round_ = 1;
};

}  // namespace ionpilot

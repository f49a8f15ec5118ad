#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "base/scan.h"

namespace ionpilot {

/// The total ion current and the base peak of survey scans, in bounded memory. Beyond its capacity each point
/// stands for 2, 4, 8 and so on scans in a row, and holds their highest values.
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

    std::vector<Point> points_;
    std::optional<double> latest_total_;
    std::size_t scans_ = 0;
    std::size_t scans_a_point_ = 1;
};

}  // namespace ionpilot

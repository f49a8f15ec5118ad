#include "acquisition/adaptive/survey_rounds.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_obstacles = 48;

/// An ion at which one part may end and the next begin.
struct Obstacle {
    MzRange span;
    float height = 0;
};
using Obstacles = StaticVector<Obstacle, max_obstacles + 2>;

/// The highest envelopes in order of m/z, between two that stand for the range's ends.
Obstacles obstacles_in(std::span<const Envelope> envelopes, MzRange range) noexcept {
    std::array<Envelope, max_obstacles> highest;
    const auto end = std::ranges::partial_sort_copy(envelopes, highest, std::greater(),
                                                    &Envelope::apex_intensity, &Envelope::apex_intensity)
                         .out;
    Obstacles obstacles{{{range.low, range.low}}};
    for (const Envelope& envelope : std::span(highest.begin(), end)) {
        if (!range.contains(envelope.mono_mz)) continue;
        const Mz last = envelope.mono_mz + (envelope.isotopes - 1) * isotope_spacing(envelope.charge);
        obstacles.push_back({{envelope.mono_mz - 0.2, last + 0.2}, envelope.apex_intensity});
    }
    std::sort(obstacles.begin() + 1, obstacles.end(),
              [](const Obstacle& a, const Obstacle& b) { return a.span.low < b.span.low; });
    obstacles.push_back({{range.high, range.high}});
    return obstacles;
}

/// The share of a tryptic digest's precursors below an m/z: a logistic in its logarithm.
double share_of_digest_below(Mz mz) noexcept {
    return 1 / (1 + std::pow(670 / mz, 5.5));
}

}  // namespace

SurveyRounds::SurveyRounds(const Request& whole, int parts) noexcept
    : pattern_(whole), whole_(whole.detection.range), count_(std::min<std::size_t>(parts, max_parts)) {}

SurveyRounds::Parts SurveyRounds::parts_between(std::span<const Envelope> envelopes, MzRange range,
                                                std::size_t count) noexcept {
    // The ions above a height grow in number by about this power as the height falls.
    constexpr float depth_power = 0.5F;
    constexpr Mz narrowest = 10;
    const Obstacles obstacles = obstacles_in(envelopes, range);
    const std::size_t n = obstacles.size();
    std::array<double, max_obstacles + 2> below{};
    std::array<float, max_obstacles + 2> depth{};
    float deepest = 0;
    for (std::size_t i = 0; i < n; ++i) {
        below[i] = share_of_digest_below(obstacles[i].span.centre());
        depth[i] = obstacles[i].height > 0 ? std::pow(obstacles[i].height, -depth_power) : 0;
        deepest = std::max(deepest, depth[i]);
    }

    // best[k][j] is for k parts that end at or before obstacle j; `from` is where the last begins, or j if
    // none ends there.
    struct Choice {
        double value = 0;
        std::size_t from = 0;
    };
    std::array<std::array<Choice, max_obstacles + 2>, max_parts + 1> best{};
    for (std::size_t k = 1; k <= count; ++k) {
        for (std::size_t j = 1; j < n; ++j) {
            best[k][j] = {best[k][j - 1].value, j};
            float shown = deepest;
            for (std::size_t i = j; i-- > 0; shown = std::min(shown, depth[i])) {
                if (obstacles[j].span.low - obstacles[i].span.high < narrowest) continue;
                const double value = best[k - 1][i].value + (below[j] - below[i]) * shown;
                if (value > best[k][j].value) best[k][j] = {value, i};
            }
        }
    }
    Parts parts;
    for (std::size_t k = count, j = n - 1; k > 0 && j > 0;) {
        const std::size_t from = best[k][j].from;
        if (from == j) {
            --j;
            continue;
        }
        parts.push_back({obstacles[from].span.high, obstacles[j].span.low});
        j = from;
        --k;
    }
    std::ranges::reverse(parts);
    return parts;
}

void SurveyRounds::observe(std::span<const Envelope> envelopes, MzRange scanned) noexcept {
    const bool is_whole = scanned.empty() || scanned.width() > 0.99 * whole_.width();
    if (is_whole && next_ == 0) parts_ = parts_between(envelopes, whole_, count_);
}

const Request& SurveyRounds::next() noexcept {
    pattern_.detection.range = next_ < parts_.size() ? parts_[next_] : whole_;
    return pattern_;
}

bool SurveyRounds::is_cut_off(const Envelope& envelope, MzRange scanned) const noexcept {
    return scanned.low > whole_.low && envelope.mono_mz - isotope_spacing(envelope.charge) < scanned.low;
}

}  // namespace ionpilot

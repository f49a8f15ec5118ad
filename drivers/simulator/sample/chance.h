#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/random.h"

namespace ionpilot::simulator {

/// The distributions that the simulation draws from.
class Chance : public Random {
public:
    using Random::Random;
    /// A stream of its own for each `part` of one seed, so that no part's draws disturb another's.
    Chance(std::uint64_t seed, std::uint64_t part) : Random(mix_bits(seed) + part) {}

    bool happens(double probability) { return uniform() < probability; }

    /// A binomial smoothed by a uniform: one draw, and close to normal out to five deviations.
    double normal() {
        const std::uint64_t bits = next();
        const double smoothing = static_cast<double>(bits >> 48) * 0x1p-16 - 0.5;
        return (std::popcount(bits << 16) - 24 + smoothing) * (1 / 3.4761);
    }
    double normal(double mean, double deviation) { return mean + deviation * normal(); }
    /// With a median of 1.
    double log_normal(double deviation) { return std::exp(deviation * normal()); }

    double poisson(double mean) {
        if (mean > 8) return std::max(0.0, std::round(normal(mean, std::sqrt(mean))));
        double count = 0;
        double term = std::exp(-mean);
        for (double left = uniform() - term; left > 0 && term > 1e-12; left -= term) term *= mean / ++count;
        return count;
    }
};

}  // namespace ionpilot::simulator

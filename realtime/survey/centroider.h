#pragma once

#include <cstddef>
#include <vector>

#include "base/scan.h"

namespace ionpilot {

/// Turns a profile spectrum into one peak for each summit, without allocating. One thread at a time.
class Centroider {
public:
    /// Of more than `capacity` summits, the most intense are kept.
    explicit Centroider(std::size_t capacity = 50'000);

    /// A peak's intensity is its height. The result is valid until the next call.
    [[nodiscard]] Peaks centroid(Peaks profile) noexcept;

private:
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

}  // namespace ionpilot

#pragma once

#include <cstddef>
#include <span>

#include "base/static_vector.h"

namespace ionpilot {

/// The last `Capacity` values added.
template <typename T, std::size_t Capacity>
class Recent {
public:
    void add(const T& value) noexcept {
        if (values_.full()) {
            values_[oldest_] = value;
            oldest_ = (oldest_ + 1) % Capacity;
        } else {
            values_.push_back(value);
        }
    }
    void clear() noexcept {
        values_.clear();
        oldest_ = 0;
    }

    /// In no particular order.
    [[nodiscard]] std::span<const T> values() const noexcept { return values_; }

private:
    StaticVector<T, Capacity> values_;
    std::size_t oldest_ = 0;
};

}  // namespace ionpilot

#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace ionpilot {

/// Up to `Capacity` values held in place, so that copying one never allocates.
template <typename T, std::size_t Capacity>
class StaticVector {
public:
    using value_type = T;
    using iterator = T*;
    using const_iterator = const T*;

    // Written out, because GCC 12 crashes on a defaulted one in a default argument.
    constexpr StaticVector() noexcept {}
    constexpr StaticVector(std::initializer_list<T> values) noexcept {
        for (const T& value : values) push_back(value);
    }

    /// The vector must not be full.
    constexpr void push_back(const T& value) noexcept {
        assert(!full());
        values_[size_++] = value;
    }
    constexpr void pop_back() noexcept {
        assert(!empty());
        --size_;
    }
    /// Values brought into view keep whatever they last held.
    constexpr void resize(std::size_t size) noexcept {
        assert(size <= Capacity);
        size_ = static_cast<std::uint32_t>(size);
    }
    constexpr void clear() noexcept { size_ = 0; }

    [[nodiscard]] static constexpr std::size_t capacity() noexcept { return Capacity; }
    [[nodiscard]] constexpr std::size_t size() const noexcept { return size_; }
    [[nodiscard]] constexpr bool empty() const noexcept { return size_ == 0; }
    [[nodiscard]] constexpr bool full() const noexcept { return size_ == Capacity; }

    constexpr T& operator[](std::size_t i) noexcept { return values_[i]; }
    constexpr const T& operator[](std::size_t i) const noexcept { return values_[i]; }
    constexpr T& front() noexcept { return values_[0]; }
    constexpr const T& front() const noexcept { return values_[0]; }
    constexpr T& back() noexcept { return values_[size_ - 1]; }
    constexpr const T& back() const noexcept { return values_[size_ - 1]; }
    constexpr T* data() noexcept { return values_.data(); }
    constexpr const T* data() const noexcept { return values_.data(); }
    constexpr T* begin() noexcept { return data(); }
    constexpr const T* begin() const noexcept { return data(); }
    constexpr T* end() noexcept { return data() + size_; }
    constexpr const T* end() const noexcept { return data() + size_; }

    constexpr bool operator==(const StaticVector& other) const noexcept {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

private:
    std::array<T, Capacity> values_{};
    std::uint32_t size_ = 0;
};

}  // namespace ionpilot

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ionpilot {

/// Finds slot numbers by a positive value, such as a mass, looking only at those with a value nearby.
/// Only the constructor allocates.
class BinnedSlots {
public:
    /// Slots are numbered below `capacity`. Look-ups are quickest when they span at most `bin_width`.
    BinnedSlots(std::size_t capacity, double bin_width)
        : bins_per_unit_(1 / bin_width), heads_(std::bit_ceil(2 * capacity), none), links_(capacity) {}

    /// The slot must not be present.
    void insert(std::uint32_t slot, double value) noexcept {
        std::uint32_t& head = heads_[bucket(bin(value))];
        links_[slot] = {value, head};
        head = slot;
    }

    /// The slot must be present.
    void erase(std::uint32_t slot) noexcept {
        std::uint32_t* link = &heads_[bucket(bin(links_[slot].value))];
        while (*link != slot) link = &links_[*link].next;
        *link = links_[slot].next;
    }

    /// Offers `accept` each slot whose value lies from `low` to `high`, once, until it returns true.
    template <typename Accept>
    bool any_of(double low, double high, Accept accept) const noexcept {
        for (std::int64_t at = bin(low), last = bin(high); at <= last; ++at) {
            for (std::uint32_t slot = heads_[bucket(at)]; slot != none; slot = links_[slot].next) {
                const double value = links_[slot].value;
                if (low <= value && value <= high && bin(value) == at && accept(slot)) return true;
            }
        }
        return false;
    }

private:
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    struct Link {
        double value = 0;
        std::uint32_t next = none;
    };

    [[nodiscard]] std::int64_t bin(double value) const noexcept {
        return static_cast<std::int64_t>(value * bins_per_unit_);
    }
    /// Neighbouring bins share a cache line.
    [[nodiscard]] std::size_t bucket(std::int64_t of_bin) const noexcept {
        return static_cast<std::size_t>(of_bin) & (heads_.size() - 1);
    }

    double bins_per_unit_;
    std::vector<std::uint32_t> heads_;
    std::vector<Link> links_;
};

}  // namespace ionpilot

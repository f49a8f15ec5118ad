#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/random.h"

namespace ionpilot {

/// One in every 2, 4, 8 and so on of a stream's items, as few as it takes to stay within a capacity. They are
/// chosen by a hash of their keys, so that the sample cannot fall into step with a cycle of scans.
template <typename Item>
class EvenSample {
public:
    struct Entry {
        std::uint64_t key = 0;
        Item item;
    };

    explicit EvenSample(std::size_t capacity) : capacity_(capacity) {}

    [[nodiscard]] bool takes(std::uint64_t key) const noexcept { return mix_bits(key) % one_in_ == 0; }

    /// No key comes more than a few times.
    void add(std::uint64_t key, Item item) {
        if (!takes(key)) return;
        entries_.push_back({key, std::move(item)});
        if (entries_.size() <= capacity_) return;
        one_in_ *= 2;
        std::erase_if(entries_, [&](const Entry& entry) { return !takes(entry.key); });
    }

    /// In the order in which they were added.
    [[nodiscard]] std::vector<Entry>& entries() noexcept { return entries_; }
    [[nodiscard]] const std::vector<Entry>& entries() const noexcept { return entries_; }
    [[nodiscard]] std::uint64_t one_in() const noexcept { return one_in_; }

private:
    std::size_t capacity_;
    std::uint64_t one_in_ = 1;
    std::vector<Entry> entries_;
};

}  // namespace ionpilot

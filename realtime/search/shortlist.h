#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "base/static_vector.h"
#include "index/peptide_index.h"

namespace ionpilot {

/// A form, or one of its decoys, under one precursor hypothesis.
struct Candidate {
    /// The sweep's score times 256, plus a hash that breaks ties without favouring targets or decoys.
    std::int32_t key = 0;
    FormId form = 0;
    FixedMass mass = 0;
    std::uint32_t protein_set = 0;
    std::uint8_t order = 0;  ///< See DecoyOrders.
    std::uint8_t hypothesis = 0;

    bool operator==(const Candidate&) const = default;
};

/// The best candidates that a sweep has met, best first.
class Shortlist {
public:
    static constexpr std::size_t max_size = 64;

    void reset(std::size_t size) noexcept {
        candidates_.clear();
        size_ = size;
        threshold_ = std::numeric_limits<std::int32_t>::min();
    }

    /// Only a higher key is worth offering.
    [[nodiscard]] std::int32_t threshold() const noexcept { return threshold_; }
    [[nodiscard]] std::span<const Candidate> candidates() const noexcept { return candidates_; }

    /// Forms of one mass from the same proteins differ, with rare exceptions, only in where their
    /// modifications sit. Just the best of them is kept, so that one peptide cannot fill the list.
    void offer(const Candidate& candidate) noexcept {
        if (candidate.key <= threshold_) return;
        std::size_t place = candidates_.size();
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            const Candidate& held = candidates_[i];
            if (held.mass != candidate.mass || held.protein_set != candidate.protein_set ||
                held.order != candidate.order)
                continue;
            if (held.key >= candidate.key) return;
            place = i;
        }
        if (place == size_) --place;
        if (place == candidates_.size()) candidates_.push_back(candidate);
        for (; place > 0 && candidates_[place - 1].key < candidate.key; --place)
            candidates_[place] = candidates_[place - 1];
        candidates_[place] = candidate;
        if (candidates_.size() == size_) threshold_ = candidates_.back().key;
    }

private:
    StaticVector<Candidate, max_size> candidates_;
    std::size_t size_ = max_size;
    std::int32_t threshold_ = std::numeric_limits<std::int32_t>::min();
};

}  // namespace ionpilot

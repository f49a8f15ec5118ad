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

    /// Forms of one mass from the same proteins differ, with rare exceptions, only in where their
    /// modifications sit.
    [[nodiscard]] bool same_peptide(const Candidate& other) const noexcept {
        return protein_set == other.protein_set && mass == other.mass && order == other.order;
    }

    /// A total order, so that a shortlist does not depend on the order of the offers.
    [[nodiscard]] bool beats(const Candidate& other) const noexcept {
        if (key != other.key) return key > other.key;
        return form != other.form ? form < other.form : order < other.order;
    }

    bool operator==(const Candidate&) const = default;
};

/// The best candidates that sweeps have met, best first. A peptide has one place, for its best form.
class Shortlist {
public:
    static constexpr std::size_t max_size = 64;
    static constexpr std::int32_t lowest_key = std::numeric_limits<std::int32_t>::min();

    void reset(std::size_t size) noexcept {
        candidates_.clear();
        size_ = size;
        threshold_ = lowest_key + 1;
    }

    [[nodiscard]] std::size_t size_when_full() const noexcept { return size_; }
    /// A lower key is not worth offering.
    [[nodiscard]] std::int32_t threshold() const noexcept { return threshold_; }
    [[nodiscard]] std::span<const Candidate> candidates() const noexcept { return candidates_; }

    void offer(const Candidate& candidate) noexcept {
        if (candidates_.size() == size_ && !candidate.beats(candidates_.back())) return;
        std::size_t place = candidates_.size();
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            if (!candidates_[i].same_peptide(candidate)) continue;
            if (!candidate.beats(candidates_[i])) return;
            place = i;
        }
        if (place == size_) --place;
        if (place == candidates_.size()) candidates_.push_back(candidate);
        for (; place > 0 && candidate.beats(candidates_[place - 1]); --place)
            candidates_[place] = candidates_[place - 1];
        candidates_[place] = candidate;
        if (candidates_.size() == size_) threshold_ = candidates_.back().key;
    }

private:
    StaticVector<Candidate, max_size> candidates_;
    std::size_t size_ = max_size;
    std::int32_t threshold_ = lowest_key + 1;
};

}  // namespace ionpilot

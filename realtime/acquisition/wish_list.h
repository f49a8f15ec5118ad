#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "acquisition/decision.h"
#include "base/request.h"

namespace ionpilot {

/// What a wish that aims at an ion has to do with dynamic exclusion.
enum class Exclusion : std::uint8_t { obeyed_and_joined, joined, ignored };

/// A scan that a strategy would like. It costs nothing and excludes nothing until it is sent.
struct Wish {
    const Request* pattern = nullptr;  ///< All but the precursor. The strategy keeps it while the wish waits.
    MzRange isolation;
    Motive motive;
    int priority = 0;  ///< Between strategies, the higher goes first.
    RunTime expires_s = std::numeric_limits<RunTime>::infinity();

    Exclusion exclusion = Exclusion::obeyed_and_joined;
    float energy = 0;         ///< Above 0, takes the place of all the pattern's.
    std::uint32_t token = 0;  ///< The strategy's own, to know the wish by in `on_sent`.

    [[nodiscard]] bool is_survey() const noexcept { return pattern->level == 1; }
    [[nodiscard]] bool aims_at_an_ion() const noexcept { return motive.mono_mz > 0; }

    [[nodiscard]] bool obeys_exclusion() const noexcept {
        return exclusion == Exclusion::obeyed_and_joined && aims_at_an_ion();
    }
    [[nodiscard]] bool joins_exclusion() const noexcept {
        return exclusion != Exclusion::ignored && aims_at_an_ion();
    }

    [[nodiscard]] Request request() const noexcept {
        Request made = *pattern;
        made.precursor_mz = aims_at_an_ion() ? motive.mono_mz : isolation.centre();
        made.charge = motive.charge;
        made.isolation = isolation;
        if (energy > 0) made.fragmentation.energies = {energy};
        return made;
    }
};

/// One strategy's wishes, in the order in which it wants them run. Only the constructor allocates.
class WishList {
public:
    explicit WishList(std::size_t capacity) : ring_(capacity) {}

    /// The list must not be full.
    void propose(const Wish& wish) noexcept {
        assert(!full());
        ring_[(first_ + size_++) % ring_.size()] = wish;
        surveys_ += wish.is_survey() ? 1 : 0;
    }
    void pop() noexcept {
        surveys_ -= front().is_survey() ? 1 : 0;
        first_ = (first_ + 1) % ring_.size();
        --size_;
    }
    /// Takes back every wish, because newer knowledge replaces them.
    void supersede() noexcept {
        superseded_ += size_;
        first_ = size_ = surveys_ = 0;
    }
    /// Takes back some, and keeps the others in their order.
    template <typename Predicate>
    void supersede_if(const Predicate& is_outdated) noexcept {
        for (std::size_t left = size_; left > 0; --left) {
            const Wish wish = front();
            pop();
            if (is_outdated(wish)) {
                ++superseded_;
            } else {
                propose(wish);
            }
        }
    }

    [[nodiscard]] const Wish& front() const noexcept { return ring_[first_]; }
    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] std::size_t capacity() const noexcept { return ring_.size(); }
    [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
    [[nodiscard]] bool full() const noexcept { return size_ == ring_.size(); }
    [[nodiscard]] bool holds_survey() const noexcept { return surveys_ > 0; }
    [[nodiscard]] std::uint64_t superseded() const noexcept { return superseded_; }

private:
    std::vector<Wish> ring_;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
    std::size_t surveys_ = 0;
    std::uint64_t superseded_ = 0;
};

}  // namespace ionpilot

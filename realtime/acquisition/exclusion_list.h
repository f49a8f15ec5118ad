#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "acquisition/binned_slots.h"
#include "base/units.h"

namespace ionpilot {

/// No instrument isolates above this m/z. Ignoring what lies beyond it bounds the work of a look-up.
inline constexpr Mz max_precursor_mz = 100'000;

/// What an entry covers: its own m/z at any charge, and what the last two fields add.
struct ExclusionReach {
    Tolerance below = Tolerance::ppm(10);  ///< At most 1000 ppm. A width in dalton applies to m/z.
    Tolerance above = Tolerance::ppm(10);
    int isotopes = 0;            ///< Isotope steps on either side, at the entry's charge.
    bool other_charges = false;  ///< The same mass, and those isotopes, at any charge.
};

/// Precursors fragmented recently enough that another MS2 would be wasted. One thread at a time; only the
/// constructor allocates. When full, the entry nearest expiry gives way.
class ExclusionList {
public:
    ExclusionList(std::size_t capacity, ExclusionReach reach);

    /// With an unknown charge, only the m/z itself is excluded.
    void exclude(Mz mono_mz, Charge charge, RunTime until) noexcept;
    /// Releases every entry whose time is up at `now`.
    void release(RunTime now) noexcept;

    [[nodiscard]] bool contains(Mz mono_mz, Charge charge) const noexcept;
    /// How many entries cover this m/z as their own.
    [[nodiscard]] int count_at(Mz mono_mz) const noexcept;

    [[nodiscard]] std::size_t size() const noexcept { return expiries_.size(); }
    [[nodiscard]] std::uint64_t evicted() const noexcept { return evicted_; }

private:
    struct Entry {
        Mz mono_mz = 0;
        Charge charge = 0;
    };
    struct Expiry {
        RunTime until = 0;
        std::uint32_t slot = 0;

        auto operator<=>(const Expiry&) const = default;
    };

    void release_earliest() noexcept;
    [[nodiscard]] bool covers(Mz excluded, Mz mz) const noexcept;
    [[nodiscard]] MzRange may_cover(Mz mz) const noexcept;
    [[nodiscard]] double mass_key(Mz mz, Charge charge) const noexcept;

    ExclusionReach reach_;
    std::vector<Entry> entries_;
    std::vector<std::uint32_t> free_slots_;
    std::vector<Expiry> expiries_;  ///< A heap, earliest on top.
    BinnedSlots by_mz_;
    BinnedSlots by_mass_;
    std::uint64_t evicted_ = 0;
};

}  // namespace ionpilot

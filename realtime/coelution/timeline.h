#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/scan.h"

namespace ionpilot {

/// What the owner of a scan calls it.
using ScanHandle = std::uint32_t;

/// A DIA scan, and the scans around it that show how its ions elute.
struct Neighbourhood {
    static constexpr std::size_t max_visits = 16;
    static constexpr std::size_t max_surveys = 6;

    ScanHandle centre = 0;
    /// Windows that overlap the centre's: for each part of it, two before and two after.
    StaticVector<ScanHandle, max_visits> visits;
    StaticVector<ScanHandle, max_surveys> surveys;  ///< Three before and three after.
    /// False where a fast instrument has only just scanned the same window, and little is new.
    bool thorough = true;
};

/// A run's latest DIA and survey scans, in order. It holds each window back until the scans that follow have
/// come, and each scan for as long as a window may need it. Only the constructor allocates.
class Timeline {
public:
    static constexpr std::size_t capacity = 8192;

    /// Neighbours lie at least a tenth of a chromatographic peak apart, and at most 0.6 of one away.
    explicit Timeline(Seconds peak_width_s);

    [[nodiscard]] bool full() const noexcept { return end_ - begin_ == capacity; }

    /// It must not be full. An MS2 scan has an isolation window.
    void add(const ScanHeader& scan, ScanHandle handle) noexcept;

    /// The oldest window not yet taken, if its neighbours have come or by `now` cannot any more.
    [[nodiscard]] std::optional<Neighbourhood> take_window(RunTime now) noexcept;
    /// Forgets the oldest scan if no window, waiting or later than `now`, can need it.
    [[nodiscard]] std::optional<ScanHandle> drop_unneeded(RunTime now) noexcept;
    /// Forgets the oldest scan, needed or not, unless it is a window that has not been taken.
    [[nodiscard]] std::optional<ScanHandle> drop_oldest() noexcept;

private:
    struct Entry {
        RunTime time_s = 0;
        MzRange range;  ///< Of the intact ions that it saw.
        std::optional<float> faims_volts;
        ScanHandle handle = 0;
        bool survey = false;
        bool thorough = false;
    };

    [[nodiscard]] Entry& at(std::uint64_t place) noexcept { return ring_[place % capacity]; }
    /// Adds the neighbours on one side, and returns whether it has found them all.
    bool gather(int direction, Neighbourhood& found) noexcept;
    [[nodiscard]] bool repeats_a_thorough_window() noexcept;
    void skip_surveys() noexcept;

    Seconds spacing_s_;
    Seconds reach_s_;
    std::vector<Entry> ring_;
    std::uint64_t begin_ = 0;
    std::uint64_t waiting_ = 0;  ///< The oldest window not yet taken, or the end.
    std::uint64_t end_ = 0;
};

}  // namespace ionpilot

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "acquisition/binned_slots.h"
#include "survey/envelope.h"

namespace ionpilot {

/// One precursor followed through the survey scans, and what has been tried on its current elution peak.
struct Trace {
    enum class State : std::uint8_t {
        open,      ///< May be fragmented.
        awaited,   ///< Fragmented, and no result has come.
        finished,  ///< Identified, or not worth more.
    };

    std::uint32_t serial = 0;  ///< Changes when the slot passes to another trace or another peak.
    Mz mono_mz = 0;
    Charge charge = 0;
    float faims_volts = 0;
    RunTime last_seen_s = 0;
    float level = 0;  ///< The intensity, smoothed.
    float highest = 0;
    float lowest_since = 0;  ///< Since the highest.
    std::uint8_t sightings = 0;
    bool rising = true;
    float expectation = -1;  ///< From SeenProteins; negative until it has been asked.

    State state = State::open;
    std::uint8_t attempts = 0;
    bool near_miss = false;
    float best_signal = 0;  ///< The highest ChanceModel::signal of the failed attempts.
};

/// The precursors of the last several seconds. When it is full, a new one is not followed.
/// One thread at a time; only the constructor allocates.
class TraceTable {
public:
    explicit TraceTable(std::size_t capacity);

    /// Forgets the traces that have not been seen for a while.
    void advance(RunTime now) noexcept;

    /// Adds a sighting, and returns the slot of its trace.
    [[nodiscard]] std::optional<std::uint32_t> follow(const Envelope& envelope, float faims_volts,
                                                      RunTime now) noexcept;

    Trace& operator[](std::uint32_t slot) noexcept { return traces_[slot]; }

private:
    void add_sighting(Trace& trace, const Envelope& envelope, RunTime now) noexcept;

    std::vector<Trace> traces_;
    std::vector<std::uint32_t> slots_;  ///< Those in use first.
    std::size_t in_use_ = 0;
    BinnedSlots by_mz_;
    std::uint32_t serial_ = 0;
    RunTime next_sweep_s_ = 0;
};

}  // namespace ionpilot

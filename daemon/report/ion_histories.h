#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "base/units.h"

namespace ionpilot {

/// What became of an isotope envelope of one survey scan.
enum class IonFate : std::uint8_t {
    requested,
    wrong_charge,
    too_weak,
    out_of_range,
    excluded,
    on_exclusion_list,
    covered_by_stronger,  ///< One that was chosen from the same scan would exclude it.
    beyond_instrument,
    impure,
    outranked,
    not_sent,  ///< Chosen, and still waiting when the next survey scan came.
    excluded_while_waiting,
    paused,
    appraised,   ///< It passed the filters of the adaptive strategy, which chose others.
    not_wanted,  ///< The method does not choose among the envelopes.
};

inline constexpr auto ion_fate_names = std::to_array<std::string_view>(
    {"requested", "wrong_charge", "too_weak", "out_of_range", "excluded", "on_exclusion_list",
     "covered_by_stronger", "beyond_instrument", "impure", "outranked", "not_sent", "excluded_while_waiting",
     "paused", "appraised", "not_wanted"});

/// One ion over consecutive survey scans of a FAIMS voltage, for as long as it met the same fate.
struct IonStretch {
    Mz mono_mz = 0;
    float intensity = 0;  ///< At its highest.
    std::uint32_t first_survey = 0;
    std::uint32_t last_survey = 0;
    /// When excluded: the place of the cause among the run's exclusions, or -1 if it is not known. When
    /// outranked or not sent: the fewest ions that were ahead of it.
    std::int32_t detail = 0;
    std::uint8_t charge = 0;
    IonFate fate = IonFate::not_wanted;

    [[nodiscard]] bool has_a_cause() const noexcept {
        return fate == IonFate::excluded || fate == IonFate::excluded_while_waiting;
    }
};

/// Joins the envelopes of survey scans into stretches. When it has too many, the weakest give way.
class IonHistories {
public:
    explicit IonHistories(std::size_t capacity) : capacity_(capacity) {}

    /// Each is a stretch of the one scan.
    void add_survey(std::size_t channel, std::vector<IonStretch> sightings);
    /// After the last scan. It may be called again with a lower number.
    void finish(std::size_t most);

    /// By m/z, once finished.
    [[nodiscard]] const std::vector<IonStretch>& stretches() const noexcept { return closed_; }
    /// Those no more intense than this are missing; 0 if none is.
    [[nodiscard]] float floor() const noexcept { return floor_; }

private:
    void close(std::span<const IonStretch> stretches);
    void keep_strongest(std::size_t most);

    std::size_t capacity_;
    std::vector<std::vector<IonStretch>> open_;  ///< For each channel, by m/z.
    std::vector<IonStretch> closed_;
    float floor_ = 0;
};

}  // namespace ionpilot

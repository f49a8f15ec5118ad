#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "acquisition/adaptive/adaptive_settings.h"
#include "acquisition/dia/dia_settings.h"
#include "acquisition/rules/activation_rule.h"
#include "acquisition/rules/alarm.h"
#include "acquisition/rules/follow_up_settings.h"
#include "acquisition/sps/sps_settings.h"
#include "acquisition/targeted/targeted_settings.h"
#include "base/request.h"
#include "base/units.h"
#include "chemistry/linker.h"
#include "quantitation/reporters.h"

namespace ionpilot {

inline constexpr int max_queue_depth = 16;
inline constexpr int max_top_n = 1000;
inline constexpr int max_faims_voltages = 4;
/// A wider window is taken for DIA, which aims at no one ion.
inline constexpr Mz widest_dda_window = 5;

struct SchedulerSettings {
    int queue_depth = 3;  ///< Requests kept at the instrument, unless it has fewer slots.
    Seconds answer_timeout_s = 3;
    std::optional<Seconds> cycle_time_s;  ///< The longest time from one survey scan to the next.

    bool operator==(const SchedulerSettings&) const = default;
};

/// The peak of an envelope on which its isolation window is centred.
enum class IsolationTarget : std::uint8_t { monoisotope, apex };

struct DdaSettings {
    int top_n = 20;
    std::vector<Charge> charges{2, 3, 4, 5, 6};
    std::optional<MzRange> range;  ///< Of the monoisotope.
    double min_intensity = 0;
    double min_purity = 0;
    IsolationTarget isolate = IsolationTarget::monoisotope;
    Mz isolation_width = 1.4;
    Mz isolation_offset = 0;
    Seconds max_age_s = 5;  ///< How long after its survey scan a precursor may still be requested.
    std::vector<ActivationRule> activation_rules;  ///< The first that covers a precursor applies.

    bool operator==(const DdaSettings&) const = default;
};

struct ExclusionSettings {
    Seconds duration_s = 30;
    int repeat_count = 1;
    Seconds repeat_window_s = 30;
    Tolerance tolerance = Tolerance::ppm(10);
    std::optional<Tolerance> tolerance_low;   ///< Takes the place of `tolerance` below the excluded m/z.
    std::optional<Tolerance> tolerance_high;  ///< And above it.
    int isotopes = 2;                         ///< Isotope steps excluded on either side.
    bool other_charges = false;
    int capacity = 50'000;
    PrecursorList list{.window_s = 120};  ///< Excluded from the start.

    bool operator==(const ExclusionSettings&) const = default;
};

/// Everything in a method that decides which scans are requested.
struct AcquisitionSettings {
    std::vector<std::string> strategies{"dda"};
    Polarity polarity = Polarity::positive;
    StaticVector<float, max_faims_voltages> faims_volts;  ///< Several are taken in turn.
    SchedulerSettings scheduler;
    Detection ms1{.range = {350, 1500}, .resolution = 60'000, .agc_target = 400'000, .max_fill_ms = 50};
    Detection ms2{.resolution = 15'000, .agc_target = 50'000, .max_fill_ms = 22};
    Fragmentation fragmentation{.activation = Activation::hcd, .energies = {30}};
    DdaSettings dda;
    FollowUpSettings follow_up;
    WatchdogSettings watchdog;
    ExclusionSettings exclusion;
    DiaSettings dia;
    Seconds peak_width_s = 20;  ///< Of a typical chromatographic peak, at its base.
    SpsSettings sps;
    ReporterSettings reporters;
    TargetedSettings targeted;
    AdaptiveSettings adaptive;
    CrosslinkSettings crosslink;

    bool operator==(const AcquisitionSettings&) const = default;
};

}  // namespace ionpilot

#include "simulator/instrument/instrument_profile.h"

#include "base/request.h"

namespace ionpilot::simulator {

Capabilities InstrumentProfile::capabilities() const {
    Capabilities declared{.executes_requests = true,
                          .queue_slots = static_cast<std::uint32_t>(queue_slots),
                          .max_level = static_cast<std::uint8_t>(max_level),
                          .analysers = {analyser.detector.analyser},
                          .polarities = {Polarity::positive, Polarity::negative},
                          .scan_range = scan_range,
                          .isolation_range = scan_range,
                          .min_isolation_width = min_isolation_width,
                          .max_isolation_width = 1200,
                          .max_notches = static_cast<std::uint32_t>(max_notches),
                          .max_energy_steps = max_energy_steps,
                          .max_energy = 200,
                          .max_agc_target = 1e7,
                          .max_fill_ms = 8000};
    if (has_ion_trap) declared.analysers.push_back(ion_trap.detector.analyser);
    for (const Activation activation : activations) declared.activations.push_back(activation);
    // With a fixed resolution it takes any request and gives what it has.
    if (analyser.fixed_resolution == 0) {
        for (const float resolution : resolutions) declared.resolutions.push_back(resolution);
    }
    if (has_faims) declared.faims = {-300, 300};
    return declared;
}

}  // namespace ionpilot::simulator

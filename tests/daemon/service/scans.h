#pragma once

#include <cstdint>
#include <string>

#include "formats/recorded_scan.h"

namespace ionpilot::test {

/// Ten scans a second. An MS1 shows five doubly charged peptides.
inline RecordedScan made_up_scan(std::uint64_t sequence, std::uint8_t level = 1, RequestId request = 0) {
    RecordedScan scan{{.sequence = sequence,
                       .level = level,
                       .time_s = 0.1 * static_cast<double>(sequence),
                       .analyser = Analyser::orbitrap,
                       .request_id = request},
                      "scan=" + std::to_string(sequence)};
    for (const Mz mono_mz : {480.25, 500.26, 520.27, 540.28, 560.29}) {
        Mz mz = mono_mz;
        for (const float share : {1.0F, 0.56F, 0.18F, 0.04F}) {
            scan.mz.push_back(mz);
            scan.intensity.push_back(1e6F * share);
            mz += 1.00286 / 2;
        }
    }
    return scan;
}

}  // namespace ionpilot::test

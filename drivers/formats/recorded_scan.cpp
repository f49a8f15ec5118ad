#include "formats/recorded_scan.h"

namespace ionpilot {

Scan RecordedScan::view() const noexcept {
    return {header, id, {mz, intensity}};
}

}  // namespace ionpilot

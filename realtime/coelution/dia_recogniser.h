#pragma once

#include <optional>

#include "base/scan.h"

namespace ionpilot {

/// Tells DIA scans from those that were aimed at an ion, by their windows alone, so that a recording needs no
/// method to say which it holds. Allocates nothing.
class DiaRecogniser {
public:
    /// Takes each MS2 scan in turn. A window is DIA's if it is wide and has no charge, or is like those of a
    /// recent tiling: a row of windows that abut or overlap alike. Some instruments give those a charge.
    [[nodiscard]] bool is_dia(const ScanHeader& ms2) noexcept;

    /// Whether there has been a DIA scan lately.
    [[nodiscard]] bool is_active(RunTime now) const noexcept;

private:
    struct Tiling {
        RunTime seen_s = 0;
        Mz narrowest = 0;
        Charge charge = 0;
    };

    /// The latest windows, as far as each adjoins the one before in the same way.
    struct Row {
        int length = 0;
        bool rising = false;
        Mz overlap = 0;
        Mz narrowest = 0;
    };

    void follow_row(const Precursor& precursor) noexcept;

    Precursor previous_;
    Row row_;
    std::optional<Tiling> tiling_;
    std::optional<RunTime> last_dia_s_;
};

}  // namespace ionpilot

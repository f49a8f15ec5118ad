#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/scan.h"
#include "simulator/physics/ion_source.h"

namespace ionpilot {

/// How crowded a run's MS2 windows are. A precursor is a peptide ion for as long as its elution peak is above
/// a fixed flux, and lies at its most abundant isotope. So what counts does not depend on the windows, as it
/// would if only ions that leave fragment peaks did: a narrow window fills for longer and shows fainter ones.
class Coisolation {
public:
    /// In charges a millisecond: about what the unresolved background sends through 1 Th at a full load.
    static constexpr double least_flux = 10;

    Coisolation(std::span<const simulator::Ion> ions, std::span<const simulator::Analyte> analytes);

    /// Scans of other levels than MS2 are ignored.
    void add(const ScanHeader& scan);

    /// The mean number of others in the window of an isolated precursor. Empty if none was isolated.
    [[nodiscard]] std::optional<double> mean_companions() const;

private:
    struct Presence {
        Mz mz;
        RunTime from_s;
        RunTime to_s;
    };

    std::vector<Presence> precursors_;  ///< By rising m/z.
    std::uint64_t isolated_ = 0;
    std::uint64_t companions_ = 0;
};

}  // namespace ionpilot

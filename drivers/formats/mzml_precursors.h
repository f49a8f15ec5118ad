#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/psi_ms.h"
#include "formats/scan_filter.h"
#include "formats/spectrum_source.h"

namespace ionpilot {

/// Turns the <precursor> elements of each mzML spectrum into a scan's precursors, activation and energy.
/// Converters list an MS3's stages in any order, or only the last, so it remembers recent scans to tell which
/// is which and to supply the first.
class MzmlPrecursors {
public:
    void begin_spectrum() noexcept { stated_.clear(); }
    /// `parent_id` names the spectrum in which the precursor was seen, and may be empty.
    void begin_precursor(std::string_view parent_id, ScanDraft& draft);
    void begin_selected_ion() noexcept;
    /// Takes a parameter from anywhere inside the precursor last begun.
    void read(const Param& param, ScanDraft& draft);

    [[nodiscard]] bool empty() const noexcept { return stated_.empty(); }

    /// Needs the draft's id and level.
    void finish_spectrum(const ScanFilter& filter, ScanDraft& draft);

private:
    struct Stated {
        std::size_t parent_key = 0;
        int stage = 0;
        int selected_ions = 0;
        Mz selected_mz = 0;
        Charge charge = 0;
        StaticVector<Charge, 8> possible_charges;
        Mz target = 0;
        Mz lower_offset = 0;
        Mz upper_offset = 0;
        MzRange limits;
        Activation activation = Activation::unknown;
        float collision_energy = 0;
        float normalised_energy = 0;
        float supplemental_energy = 0;

        void read_selected_ion(const Param& param, ScanDraft& draft);
        [[nodiscard]] Precursor precursor() const noexcept;
        [[nodiscard]] float energy() const noexcept;
    };

    struct RecentScan {
        std::size_t key = 0;
        int level = 0;
        std::optional<Precursor> first_stage;
    };

    [[nodiscard]] const RecentScan* parent_of(const Stated& stated) const noexcept;
    [[nodiscard]] int stage_of(const Stated& stated, const ScanFilter& filter, int level) const noexcept;
    void describe(const ScanFilter& filter, ScanDraft& draft);
    void supply_first_stage(const ScanFilter& filter, ScanDraft& draft) const;

    std::vector<Stated> stated_;
    std::array<RecentScan, 256> recent_;  ///< A ring.
    std::size_t scans_ = 0;
};

}  // namespace ionpilot

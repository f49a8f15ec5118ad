#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "base/scan.h"
#include "coelution/timeline.h"
#include "survey/strongest_peaks.h"

namespace ionpilot {

/// When a scan was taken, and what it let through.
struct Visit {
    RunTime time_s = 0;
    MzRange window;
};

/// An ion's intensity at each visit. The first is the scan being searched, and those past the last are 0.
using IonTrace = std::array<float, 1 + Neighbourhood::max_visits>;

/// The cosine between two, or 0 if either is empty.
[[nodiscard]] float similarity(const IonTrace& a, const IonTrace& b) noexcept;

/// The peaks of one DIA scan, each followed through the scans around it. A peak belongs to the first peptide
/// that claims it. Only the constructor allocates.
class FragmentTraces {
public:
    /// Of more than this, the most intense are followed.
    static constexpr std::size_t max_peaks = 1536;

    FragmentTraces();

    /// Scans are centroided, and have an isolation window.
    void begin(const Scan& centre, Tolerance tolerance) noexcept;
    /// At most Neighbourhood::max_visits times.
    void add_visit(const Scan& scan) noexcept;

    [[nodiscard]] std::span<const Visit> visits() const noexcept { return visits_; }
    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] Mz mz(std::size_t peak) const noexcept { return mz_[peak]; }
    [[nodiscard]] float intensity(std::size_t peak) const noexcept { return at_visit(0)[peak]; }
    [[nodiscard]] IonTrace trace(std::size_t peak) const noexcept;
    /// The nearest within the tolerance.
    [[nodiscard]] std::optional<std::size_t> peak_at(Mz mz) const noexcept;

    [[nodiscard]] bool is_claimed(std::size_t peak) const noexcept { return unclaimed_[peak] == 0; }
    /// With its heavier isotopes, which would otherwise pass for fragments of their own.
    void claim(std::size_t peak, Charge charge) noexcept;

    /// The spectrum of whatever elutes so: the unclaimed peaks, each weighed by how closely its own trace
    /// follows. Valid until the next call.
    [[nodiscard]] Peaks eluting_as(const IonTrace& elution) noexcept;

private:
    [[nodiscard]] float* at_visit(std::size_t visit) noexcept { return &intensities_[visit * max_peaks]; }
    [[nodiscard]] const float* at_visit(std::size_t visit) const noexcept {
        return &intensities_[visit * max_peaks];
    }

    StrongestPeaks strongest_{max_peaks};
    Tolerance tolerance_;
    StaticVector<Visit, std::tuple_size_v<IonTrace>> visits_;
    std::size_t size_ = 0;
    float unit_ = 1;  ///< Intensities are kept in this, so that their squares stay finite.
    std::vector<Mz> mz_;
    std::vector<float> intensities_;  ///< By visit, and then by peak.
    std::vector<float> squares_;      ///< Of each peak's intensities, summed.
    std::vector<float> unclaimed_;    ///< 1 or 0.

    std::vector<Mz> weighed_mz_;
    std::vector<float> weighed_;
};

}  // namespace ionpilot

#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "base/precursor_call.h"
#include "base/scan.h"
#include "survey/envelope.h"

namespace ionpilot {

/// A value outside its range is taken as the nearest inside.
struct SurveySettings {
    /// How far an isotope peak may lie from where its envelope's strongest peak puts it, from 1 to 50.
    /// Time-of-flight scans are allowed twice as much, up to the same limit.
    double tolerance_ppm = 14;
    /// Of a scan with more centroids than this, only the most intense are analysed. From 4 to 65,000.
    std::size_t max_peaks = 6000;

    /// The most envelopes that one scan can yield, and the most candidates fitted, strongest first.
    [[nodiscard]] constexpr std::size_t max_envelopes() const noexcept { return max_peaks / 4; }
    bool operator==(const SurveySettings&) const = default;
};

/// Finds the isotope envelopes in a run's survey scans, and answers questions about the latest of them.
/// Only the constructor allocates. One thread at a time.
class SurveyAnalyser {
public:
    explicit SurveyAnalyser(const SurveySettings& settings = {});
    SurveyAnalyser(SurveyAnalyser&&) noexcept;
    SurveyAnalyser& operator=(SurveyAnalyser&&) noexcept;
    ~SurveyAnalyser();

    /// Takes the run's next MS1 scan, profile or centroided. The envelopes come roughly strongest first and
    /// are valid until the next call. A low-resolution scan cannot show charges: it yields none and is
    /// otherwise ignored.
    std::span<const Envelope> analyse(const Scan& survey) noexcept;

    /// The share, 0 to 1, of the intensity inside `window` that belongs to an envelope of the latest scan.
    [[nodiscard]] float purity(const Envelope& envelope, MzRange window) const noexcept;

    /// What the recent survey scans at its FAIMS voltage show inside an MS2 scan's isolation window.
    [[nodiscard]] PrecursorCalls call_precursors(const ScanHeader& ms2) const noexcept;

    /// Forgets every scan, as between runs.
    void reset() noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ionpilot

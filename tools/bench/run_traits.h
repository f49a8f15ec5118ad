#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

#include "search/searcher.h"
#include "survey/survey_analyser.h"

namespace ionpilot::bench {

inline constexpr std::array<std::string_view, 13> trait_names{"MS1 peaks a scan",
                                                              "envelopes a scan",
                                                              "2+ of all multiply charged, %",
                                                              "3+ of all multiply charged, %",
                                                              "peak width at half height, s",
                                                              "isolation purity, %",
                                                              "MS2 peaks a scan",
                                                              "MS2 intensity explained, %",
                                                              "identification rate, %",
                                                              "accepted scores, quartile 1",
                                                              "accepted scores, median",
                                                              "accepted scores, quartile 3",
                                                              "decoy scores, median"};

using Traits = std::array<double, trait_names.size()>;

/// Measures what a DDA run looks like, in the same way whether it is real or simulated. Traits are medians
/// unless their names say otherwise.
class TraitMeter {
public:
    explicit TraitMeter(const PeptideIndex& index) : searcher_(index, {}) {}

    void add(const Scan& scan);
    [[nodiscard]] Traits traits() const;

private:
    struct Trace {
        Mz mono_mz;
        Charge charge;
        std::size_t last_survey;
        std::vector<std::pair<RunTime, float>> points;
    };

    void add_survey(const Scan& scan);
    void close(const Trace& trace);

    SurveyAnalyser analyser_;
    Searcher searcher_;
    std::vector<Trace> traces_;
    std::array<double, max_envelope_charge + 1> by_charge_{};
    std::vector<double> survey_peaks_;
    std::vector<double> envelopes_;
    std::vector<double> widths_s_;
    std::vector<double> purities_;
    std::vector<double> fragment_peaks_;
    std::vector<Match> matches_;
};

}  // namespace ionpilot::bench

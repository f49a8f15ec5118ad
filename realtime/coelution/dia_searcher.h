#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <span>

#include "coelution/fragment_traces.h"
#include "coelution/precursor_guesser.h"
#include "coelution/precursor_traces.h"
#include "search/searcher.h"

namespace ionpilot {

/// Identifies the peptides in a DIA scan. For each precursor that the survey scans show, it searches the
/// fragments that rise and fall with it. Then it searches the whole window for the strongest groups of
/// fragments that are left. One for each thread; all its memory is taken at construction.
class DiaSearcher {
public:
    /// The index outlives this object.
    DiaSearcher(const PeptideIndex& index, const SearchSettings& settings);

    // A scan, and then its Neighbourhood. All are centroided, and none is used after the call.
    void begin(const Scan& centre, const RunModel& model) noexcept;
    void add_visit(const Scan& scan) noexcept { fragments_.add_visit(scan); }
    void add_survey(const Scan& survey) noexcept { precursors_.add_survey(survey); }

    /// Best first, and valid until the next call. Only the first may be a doubtful match. The result depends
    /// on the scans and the model alone.
    [[nodiscard]] std::span<const Match> search(bool thorough) noexcept;

private:
    /// An envelope that is worth a search.
    struct Lead {
        const Envelope* envelope = nullptr;
        IonTrace trace{};
        float priority = 0;
    };

    void search_envelopes(std::size_t most) noexcept;
    void search_groups() noexcept;
    [[nodiscard]] std::optional<std::size_t> strongest_free_apex() const noexcept;
    [[nodiscard]] IonTrace take_group_of(std::size_t seed) noexcept;
    [[nodiscard]] MzRange precursors_eluting_as(const IonTrace& elution) const noexcept;

    /// Returns whether it found a confident match.
    bool search_eluting_as(const IonTrace& elution, const Hypotheses& hypotheses) noexcept;
    void add_coelution_features(Match& match) const noexcept;
    void keep(const Match& match) noexcept;

    SearchSettings settings_;
    Searcher searcher_;
    PrecursorGuesser guesser_;
    FragmentTraces fragments_;
    PrecursorTraces precursors_;

    ScanHeader header_;
    Tolerance tolerance_;
    RunModel model_;
    Hypotheses hypotheses_;
    StaticVector<Lead, 512> leads_;
    std::bitset<FragmentTraces::max_peaks> grouped_;  ///< Peaks whose group has been searched.
    StaticVector<Match, max_peptides_per_dia_scan> matches_;
};

}  // namespace ionpilot

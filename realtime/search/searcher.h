#pragma once

#include <optional>
#include <utility>

#include "base/precursor_call.h"
#include "base/scan.h"
#include "index/peptide_index.h"
#include "library/spectral_library.h"
#include "scoring/likelihood.h"
#include "search/evidence_table.h"
#include "search/hypotheses.h"
#include "search/match.h"
#include "search/run_model.h"
#include "search/search_settings.h"
#include "search/shortlist.h"
#include "search/significance.h"

namespace ionpilot {

/// A peak that a match takes for one of its fragments.
struct ExplainedPeak {
    float mz = 0;  ///< As measured.
    Charge charge = 0;
    bool well_supported = false;
};

/// What orders matches for the FDR.
[[nodiscard]] float score_of(const Features& features, RankingScore score, const RunModel& model) noexcept;

/// Identifies MS2 spectra in two steps: a sweep over every peptide of the precursor's mass, and exact
/// scoring of the best few. Library spectra of that mass are shortlisted by their cosine, and compete with
/// those. One for each thread; all its memory is taken at construction.
class Searcher {
public:
    /// The index outlives this object.
    Searcher(const PeptideIndex& index, SearchSettings settings);

    /// The scan is centroided. The result depends on the arguments alone, and is empty when the scan has
    /// no precursor or hardly any peaks, or no peptide has the precursor's mass.
    [[nodiscard]] std::optional<Match> search(const Scan& scan, const PrecursorCalls& calls,
                                              const RunModel& model = {}) noexcept;

    /// Follows a `search` of the same arguments, and may be repeated. If the last match was significant, it
    /// looks among the peaks that no match has explained for a peptide of another call.
    [[nodiscard]] std::optional<Match> search_further(const Scan& scan, const PrecursorCalls& calls,
                                                      const RunModel& model = {}) noexcept;

    /// For a caller that has its own idea of the precursor.
    [[nodiscard]] std::optional<Match> search(const Scan& scan, Tolerance fragment_tolerance,
                                              const Hypotheses& hypotheses, const RunModel& model) noexcept;

    /// By the match that was last returned. A peak is listed for each ion that it fits.
    [[nodiscard]] std::span<const ExplainedPeak> explained_peaks() const noexcept { return explained_; }

private:
    /// A shortlisted candidate, scored exactly.
    struct Finalist {
        Candidate candidate;
        Peptide peptide;
        const LibrarySpectrum* spectrum = nullptr;  ///< If it is a library's. Its `form` then numbers that.
        float precursor_error = 0;                  ///< As a share of the tolerance.
        int missed_cleavages = 0;
        int variable_mods = 0;
        float log_prior = 0;
        float likelihood = 0;  ///< The prior included.
        float ranking = 0;
    };

    /// The lightest and heaviest sum of residues that fits a hypothesis.
    [[nodiscard]] std::pair<FixedMass, FixedMass> window(const Hypothesis& precursor,
                                                         const RunModel& model) const noexcept;
    void prefetch(std::size_t begin, std::size_t end, const RunModel& model) const noexcept;

    [[nodiscard]] std::optional<Match> search_afresh(const Scan& scan, Tolerance fragment_tolerance,
                                                     const RunModel& model) noexcept;
    [[nodiscard]] std::optional<Match> search_spectrum(RunTime time_s, const RunModel& model) noexcept;
    void search_hypotheses(std::size_t begin, std::size_t end, const RunModel& model) noexcept;
    void sweep_hypothesis(std::size_t hypothesis, const RunModel& model) noexcept;
    void search_library(std::size_t begin, std::size_t end, const RunModel& model) noexcept;

    [[nodiscard]] Finalist score_exactly(const Candidate& candidate, const LibrarySpectrum* spectrum,
                                         const RunModel& model) noexcept;
    [[nodiscard]] Annotation annotate(const Peptide& peptide, const Finalist& source) noexcept;
    [[nodiscard]] const Finalist& best() const noexcept;
    [[nodiscard]] Significance significance(const Finalist& finalist) noexcept;
    [[nodiscard]] Match describe(const Finalist& finalist, const Placement& placement,
                                 const Annotation& annotation, const Significance& chance, RunTime time_s,
                                 const RunModel& model) const noexcept;
    void note_explained(const Annotation& annotation, const RunModel& model) noexcept;

    const PeptideIndex& index_;
    SearchSettings settings_;

    Hypotheses hypotheses_;
    Spectrum spectrum_;
    EvidenceTable evidence_;
    Shortlist shortlist_;
    Shortlist library_shortlist_;
    Annotator annotator_;
    std::uint32_t candidates_ = 0;
    StaticVector<Finalist, 3 * Shortlist::max_size> finalists_;
    StaticVector<float, 3 * Shortlist::max_size> likelihoods_;
    StaticVector<float, least_runners> made_up_;  ///< Likelihoods, kept from one round to the next.

    StaticVector<Hypothesis, max_peptides_per_spectrum> found_;  ///< The precursors of this scan's matches.
    bool goes_further_ = false;
    Spectrum::PeakSet taken_;  ///< By the last match, as is the next.
    StaticVector<ExplainedPeak, Spectrum::max_peaks> explained_;
};

}  // namespace ionpilot

#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <utility>

#include "crosslink/chain_scorer.h"
#include "crosslink/chain_screen.h"
#include "crosslink/link_match.h"
#include "search/hypotheses.h"
#include "search/match.h"
#include "search/run_model.h"

namespace ionpilot {

/// Finds the cross-linked pair, mono-link or loop link that explains a spectrum best. A rough screen names
/// the likeliest chains, the precursor's mass then names their partners, and the best pairs are scored
/// exactly. One for each thread; all its memory is taken at construction.
class LinkSearcher {
public:
    /// Both outlive it.
    LinkSearcher(const LinkablePeptides& peptides, const PeptideIndex& index, SearchSettings settings);

    /// As Searcher::search. Empty also if the spectrum's best linear peptide explains it better.
    [[nodiscard]] std::optional<LinkMatch> search(const Scan& scan, const PrecursorCalls& calls,
                                                  const RunModel& model,
                                                  const std::optional<Match>& linear) noexcept;

private:
    /// A precursor, with the masses that fit it.
    struct Weighed {
        const Hypothesis* hypothesis = nullptr;
        Mass mass = 0;  ///< Calibrated.
        Mass reach = 0;
    };
    struct Pair {
        int rough_score = 0;
        const Linkable* a = nullptr;
        const Linkable* b = nullptr;
        const Weighed* precursor = nullptr;
    };
    using Leaders = StaticVector<const Linkable*, 40>;

    [[nodiscard]] Leaders best_screened(Mass heaviest) const noexcept;
    void find_partners(const Linkable& leader, const Weighed& precursor) noexcept;
    void score_pair(const Pair& pair) noexcept;
    void score_single_chains(const Weighed& precursor) noexcept;
    [[nodiscard]] std::pair<LinkedChain, ChainScorer::PeakSet> best_site(
        const Linkable& peptide, const Weighed& precursor, const ChainScorer::PeakSet& taken) const noexcept;
    /// The better supported first.
    [[nodiscard]] std::pair<LinkedChain, LinkedChain> chains_of(const Pair& pair,
                                                                const Weighed& precursor) const noexcept;
    [[nodiscard]] bool share_a_protein(const Linkable& a, const Linkable& b) const noexcept;
    /// `evidence` is all that speaks for it but the precursor.
    void offer(LinkMatch match, float evidence, const Weighed& precursor) noexcept;

    const LinkablePeptides& peptides_;
    const PeptideIndex& index_;
    SearchSettings settings_;
    Spectrum spectrum_;
    ChainScreen screen_;
    ChainScorer scorer_;

    Hypotheses hypotheses_;
    StaticVector<Weighed, 24> precursors_;
    float precursor_spread_ = 1;
    StaticVector<Pair, 48> pairs_;  ///< The best first.
    std::optional<LinkMatch> best_;
    float best_evidence_ = 0;
};

}  // namespace ionpilot

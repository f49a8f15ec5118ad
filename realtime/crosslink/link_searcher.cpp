#include "crosslink/link_searcher.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "chemistry/mass.h"
#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

/// Bounds the work for a precursor and a leader, however wide the tolerance.
constexpr std::size_t most_of_one_mass = 2048;
/// Of the peptides that fit as a mono-link or a loop link, so many are scored exactly.
constexpr std::size_t single_chains_scored = 4;

/// Keeps a list's best, best first. Of equals, the earlier stays ahead.
template <typename List, typename Item, typename Score>
void keep_if_among_best(List& list, const Item& item, const Score& score) noexcept {
    if (list.full() && score(item) <= score(list.back())) return;
    if (!list.full()) list.push_back(item);
    auto* place = list.end() - 1;
    for (; place != list.begin() && score(place[-1]) < score(item); --place) *place = place[-1];
    *place = item;
}

template <typename Visit>
void for_each_site(std::uint64_t sites, const Visit& visit) {
    for (; sites != 0; sites &= sites - 1) visit(static_cast<std::uint8_t>(std::countr_zero(sites)));
}

/// Such a pair weighs what the target linked to itself does, and would beat it by any one chance peak.
bool is_own_decoy(const Linkable& a, const Linkable& b) noexcept {
    return a.decoy != b.decoy && a.protein_set == b.protein_set && a.start == b.start && a.mass == b.mass;
}

std::span<const Linkable> at_most_so_many(std::span<const Linkable> peptides) noexcept {
    return peptides.first(std::min(peptides.size(), most_of_one_mass));
}

}  // namespace

LinkSearcher::LinkSearcher(const LinkablePeptides& peptides, const PeptideIndex& index,
                           SearchSettings settings)
    : peptides_(peptides),
      index_(index),
      settings_(std::move(settings)),
      screen_(peptides, index.alphabet()),
      scorer_(spectrum_, index.alphabet(), peptides.linker()) {}

std::optional<LinkMatch> LinkSearcher::search(const Scan& scan, const PrecursorCalls& calls,
                                              const RunModel& model,
                                              const std::optional<Match>& linear) noexcept {
    constexpr std::size_t least_peaks_of_a_link = 6;
    list_hypotheses(scan.header, calls, settings_, hypotheses_);
    if (hypotheses_.all.empty()) return std::nullopt;
    prepare_for_search(spectrum_, scan, hypotheses_.all.front(), fragment_tolerance_for(scan, settings_),
                       model);
    if (spectrum_.size() < least_peaks_of_a_link) return std::nullopt;

    precursors_.clear();
    precursor_spread_ = model.precursor.spread;
    Mass heaviest = 0;
    Charge highest_charge = 0;
    for (const Hypothesis& hypothesis : hypotheses_.all) {
        if (precursors_.full()) break;
        const Mass mass = neutral_mass(model.precursor.corrected(hypothesis.mono_mz), hypothesis.charge);
        precursors_.push_back({&hypothesis, mass, settings_.precursor_tolerance.at(mass)});
        heaviest = std::max(heaviest, mass + precursors_.back().reach - peptides_.linker().mass);
        highest_charge = std::max(highest_charge, hypothesis.charge);
    }
    screen_.run(spectrum_, highest_charge, heaviest);

    best_.reset();
    best_evidence_ = -std::numeric_limits<float>::infinity();
    if (linear)
        best_evidence_ =
            scorer_.score({linear->peptide}, linear->peptide_mass, linear->charge).log_likelihood;
    pairs_.clear();
    for (const Linkable* leader : best_screened(heaviest)) {
        for (const Weighed& precursor : precursors_) find_partners(*leader, precursor);
    }
    for (const Pair& pair : pairs_) score_pair(pair);
    for (const Weighed& precursor : precursors_) score_single_chains(precursor);
    return best_;
}

LinkSearcher::Leaders LinkSearcher::best_screened(Mass heaviest) const noexcept {
    Leaders leaders;
    for (const Linkable& peptide : peptides_.between(0, heaviest))
        keep_if_among_best(leaders, &peptide, [&](const Linkable* each) { return screen_.score(*each); });
    return leaders;
}

void LinkSearcher::find_partners(const Linkable& leader, const Weighed& precursor) noexcept {
    // About what the screen gives for a factor of e in likelihood.
    constexpr float rough_units = 4;
    const Mass rest = precursor.mass - peptides_.linker().mass - leader.mass;
    const int base = screen_.score(leader) + static_cast<int>(rough_units * precursor.hypothesis->log_prior);
    for (const Linkable& partner :
         at_most_so_many(peptides_.between(rest - precursor.reach, rest + precursor.reach))) {
        if (is_own_decoy(leader, partner)) continue;
        const Pair pair{base + screen_.score(partner), &leader, &partner, &precursor};
        const auto mirrors = [&](const Pair& other) {
            return other.a == pair.b && other.b == pair.a && other.precursor == pair.precursor;
        };
        if ((pairs_.full() && pair.rough_score <= pairs_.back().rough_score) ||
            std::ranges::any_of(pairs_, mirrors))
            continue;
        keep_if_among_best(pairs_, pair, [](const Pair& each) { return each.rough_score; });
    }
}

std::pair<LinkedChain, ChainScorer::PeakSet> LinkSearcher::best_site(
    const Linkable& peptide, const Weighed& precursor, const ChainScorer::PeakSet& taken) const noexcept {
    std::pair<LinkedChain, ChainScorer::PeakSet> best;
    for_each_site(peptide.sites, [&](std::uint8_t site) {
        const AttachedChain chain{peptides_.residues(peptide), site, site, precursor.mass - peptide.mass,
                                  true};
        const ChainScorer::Score score =
            scorer_.score(chain, precursor.mass, precursor.hypothesis->charge, taken);
        if (best.first.peptide == nullptr || score.log_likelihood > best.first.score)
            best = {{&peptide, site, score.log_likelihood}, score.explained};
    });
    return best;
}

std::pair<LinkedChain, LinkedChain> LinkSearcher::chains_of(const Pair& pair,
                                                            const Weighed& precursor) const noexcept {
    auto stronger = best_site(*pair.a, precursor, {});
    // Two copies of one peptide make the same peaks, and so share their evidence.
    if (pair.a == pair.b) {
        stronger.first.score /= 2;
        return {stronger.first, stronger.first};
    }
    auto other = best_site(*pair.b, precursor, {});
    if (other.first.score > stronger.first.score) std::swap(stronger, other);
    const bool shares_peaks = (stronger.second & other.second).any();
    return {stronger.first,
            shares_peaks ? best_site(*other.first.peptide, precursor, stronger.second).first : other.first};
}

void LinkSearcher::score_pair(const Pair& pair) noexcept {
    // A pair is right only if both chains are, so the weaker one counts most for its FDR.
    constexpr float weight_of_the_stronger = 0.1F;
    const Linker& linker = peptides_.linker();
    Weighed exact = *pair.precursor;
    exact.mass = pair.a->mass + pair.b->mass + linker.mass;
    const auto [stronger, weaker] = chains_of(pair, exact);

    // There are far more pairs than single peptides of one mass, and most of them join two proteins.
    const bool within = share_a_protein(*pair.a, *pair.b);
    const double partners = static_cast<double>(peptides_.all().size()) /
                            static_cast<double>(within ? peptides_.protein_count() : 1);
    offer({.kind = within ? LinkKind::within_protein : LinkKind::between_proteins,
           .a = stronger,
           .b = weaker,
           .linker_mass = linker.mass,
           .score = weaker.score + weight_of_the_stronger * stronger.score},
          stronger.score + weaker.score - fast_log(static_cast<float>(1 + partners)), *pair.precursor);
}

void LinkSearcher::score_single_chains(const Weighed& precursor) noexcept {
    // Each is rarer than a linear peptide.
    constexpr float log_prior = -2;
    for (const Mass far_end : {0.0, water_mass, ammonia_mass}) {
        const Mass attached = peptides_.linker().mass + far_end;
        const bool loops = far_end == 0;
        StaticVector<const Linkable*, single_chains_scored> shortlist;
        for (const Linkable& peptide : at_most_so_many(peptides_.between(
                 precursor.mass - attached - precursor.reach, precursor.mass - attached + precursor.reach))) {
            if (!loops || !std::has_single_bit(peptide.sites))
                keep_if_among_best(shortlist, &peptide,
                                   [&](const Linkable* each) { return screen_.score(*each); });
        }
        for (const Linkable* peptide : shortlist) {
            const auto try_sites = [&](std::uint8_t first, std::uint8_t last) {
                const float score = scorer_
                                        .score({peptides_.residues(*peptide), first, last, attached},
                                               precursor.mass, precursor.hypothesis->charge)
                                        .log_likelihood;
                offer({.kind = loops ? LinkKind::loop_link : LinkKind::mono_link,
                       .a = {peptide, first, score},
                       .b = {.site = last},
                       .linker_mass = attached,
                       .score = score},
                      score + log_prior, precursor);
            };
            for_each_site(peptide->sites, [&](std::uint8_t last) {
                if (!loops) return try_sites(last, last);
                for_each_site(peptide->sites & ((std::uint64_t{1} << last) - 1),
                              [&](std::uint8_t first) { try_sites(first, last); });
            });
        }
    }
}

/// A decoy belongs to its target's proteins here, so that wrong targets and decoys fall into the same kinds.
bool LinkSearcher::share_a_protein(const Linkable& a, const Linkable& b) const noexcept {
    const std::span<const ProteinId> theirs = index_.proteins(b.protein_set);
    return std::ranges::any_of(index_.proteins(a.protein_set), [&](ProteinId protein) {
        return std::ranges::binary_search(theirs, protein);
    });
}

void LinkSearcher::offer(LinkMatch match, float evidence, const Weighed& precursor) noexcept {
    const Hypothesis& hypothesis = *precursor.hypothesis;
    const Mass mass =
        match.a.peptide->mass + (match.is_pair() ? match.b.peptide->mass : 0) + match.linker_mass;
    const float log_prior =
        hypothesis.log_prior +
        log_odds_of_error(static_cast<float>(std::abs(precursor.mass - mass) / precursor.reach),
                          precursor_spread_);
    if (evidence + log_prior <= best_evidence_) return;
    best_evidence_ = evidence + log_prior;
    match.charge = hypothesis.charge;
    match.precursor_mz = hypothesis.mono_mz;
    match.error_ppm = static_cast<float>(error_ppm(hypothesis.mono_mz, mz_of(mass, hypothesis.charge)));
    match.score += log_prior;
    best_ = match;
}

}  // namespace ionpilot

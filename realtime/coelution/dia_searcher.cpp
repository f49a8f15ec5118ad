#include "coelution/dia_searcher.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "chemistry/mass.h"
#include "index/search_space.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

// The work for one scan is bounded by these.
constexpr std::size_t most_leads = 40;
constexpr std::size_t most_leads_in_haste = 2;
constexpr std::uint64_t most_forms_swept = 300'000;
constexpr int most_fruitless_groups = 2;

// The yield of simulated runs is flat around the rest.
constexpr float least_nearness_of_a_lead = 0.3F;
constexpr float least_nearness_of_a_seed = 0.8F;
constexpr float least_similarity_in_a_group = 0.93F;
constexpr Mz lightest_seed = 450;
/// With fewer, a match rests on a precursor and a time, and says little about this scan.
constexpr float least_fragments = 4;
/// A library's spectrum lists ions that are often seen, some of them other peptides'. Its decoy's are not so
/// chosen, so among matches of a few ions, wrong targets outnumber decoys.
constexpr float least_fragments_from_a_library = 6;
/// Decoys pass these as wrong targets do.
constexpr double e_value_to_report = 1;
constexpr double e_value_to_claim_peaks = 0.1;

/// How high a trace stands in the scan being searched, as a share of its highest.
float nearness_to_apex(const IonTrace& trace) noexcept {
    return trace.front() > 0 ? trace.front() / std::ranges::max(trace) : 0;
}

bool has_enough_fragments(const Features& features) noexcept {
    return features[Feature::shared_peaks] >=
           (features[Feature::library_cosine] > 0 ? least_fragments_from_a_library : least_fragments);
}

float fourth_power(float x) noexcept {
    return x * x * x * x;
}

}  // namespace

DiaSearcher::DiaSearcher(const PeptideIndex& index, const SearchSettings& settings)
    : settings_(settings), searcher_(index, settings), guesser_(index) {}

void DiaSearcher::begin(const Scan& centre, const RunModel& model) noexcept {
    header_ = centre.header;
    tolerance_ = fragment_tolerance_for(centre, settings_);
    model_ = model;
    fragments_.begin(centre, tolerance_);
    precursors_.begin(fragments_.visits().front());
}

std::span<const Match> DiaSearcher::search(bool thorough) noexcept {
    matches_.clear();
    search_envelopes(thorough ? most_leads : most_leads_in_haste);
    if (thorough) search_groups();
    while (matches_.size() > 1 && matches_.back().e_value > e_value_to_report) matches_.pop_back();
    return matches_;
}

void DiaSearcher::search_envelopes(std::size_t most) noexcept {
    leads_.clear();
    float total = 0;
    for (const Envelope& envelope : precursors_.find_envelopes()) {
        const IonTrace trace = precursors_.trace(envelope.mono_mz, envelope.charge, fragments_.visits());
        total += trace.front();
        const float nearness = nearness_to_apex(trace);
        if (envelope.charge > 1 && nearness > least_nearness_of_a_lead && !leads_.full())
            leads_.push_back({&envelope, trace, trace.front() * fourth_power(nearness)});
    }
    std::ranges::sort(leads_, std::greater(),
                      [](const Lead& lead) { return std::pair(lead.priority, lead.envelope); });
    leads_.resize(std::min(leads_.size(), most));
    // The strong go first, so that their fragments are not taken for those of the weak.
    std::ranges::sort(leads_, std::greater(),
                      [](const Lead& lead) { return std::pair(lead.trace.front(), lead.envelope); });
    for (const Lead& lead : leads_) {
        const Envelope& envelope = *lead.envelope;
        list_hypotheses_of({envelope.mono_mz, envelope.charge, lead.trace.front() / total}, settings_,
                           hypotheses_);
        search_eluting_as(lead.trace, hypotheses_);
    }
}

void DiaSearcher::search_groups() noexcept {
    grouped_.reset();
    std::uint64_t work_left = most_forms_swept;
    for (int misses = 0; misses < most_fruitless_groups;) {
        const std::optional<std::size_t> seed = strongest_free_apex();
        if (!seed) return;
        const IonTrace elution = take_group_of(*seed);
        const MzRange precursors = precursors_eluting_as(elution);
        const std::uint64_t work = guesser_.work(precursors);
        if (work > work_left) return;
        work_left -= work;
        guesser_.guess({header_, {}, fragments_.eluting_as(elution)}, tolerance_, precursors, model_,
                       hypotheses_);
        int found = 0;
        while (found < max_peptides_per_dia_scan && search_eluting_as(elution, hypotheses_)) ++found;
        misses += found == 0 ? 1 : 0;
    }
}

/// Returns the sum of its traces.
IonTrace DiaSearcher::take_group_of(std::size_t seed) noexcept {
    const IonTrace own = fragments_.trace(seed);
    IonTrace sum{};
    for (std::size_t peak = 0; peak < fragments_.size(); ++peak) {
        const IonTrace trace = fragments_.trace(peak);
        if (fragments_.is_claimed(peak) || similarity(trace, own) < least_similarity_in_a_group) continue;
        std::ranges::transform(sum, trace, sum.begin(), std::plus());
        grouped_[peak] = true;
    }
    return sum;
}

/// Light fragments are common to many peptides, and what lies in the window may never have broken.
std::optional<std::size_t> DiaSearcher::strongest_free_apex() const noexcept {
    const MzRange window = fragments_.visits().front().window;
    std::optional<std::size_t> strongest;
    for (std::size_t peak = 0; peak < fragments_.size(); ++peak) {
        const Mz mz = fragments_.mz(peak);
        if (grouped_[peak] || fragments_.is_claimed(peak) || mz < lightest_seed ||
            (mz > window.low - 1 && mz < window.high + 1))
            continue;
        if (strongest && fragments_.intensity(peak) <= fragments_.intensity(*strongest)) continue;
        if (nearness_to_apex(fragments_.trace(peak)) >= least_nearness_of_a_seed) strongest = peak;
    }
    return strongest;
}

/// Where windows are staggered or move, a precursor lies in each one that shows it strongly.
MzRange DiaSearcher::precursors_eluting_as(const IonTrace& elution) const noexcept {
    const std::span<const Visit> visits = fragments_.visits();
    MzRange shared = visits.front().window;
    for (std::size_t v = 1; v < visits.size(); ++v) {
        const MzRange both{std::max(shared.low, visits[v].window.low),
                           std::min(shared.high, visits[v].window.high)};
        if (elution[v] > 0.5F * elution.front() && both.width() > 1) shared = both;
    }
    // The first isotope may lie below a window that lets the others through.
    return {shared.low - 0.7, shared.high};
}

bool DiaSearcher::search_eluting_as(const IonTrace& elution, const Hypotheses& hypotheses) noexcept {
    std::optional<Match> match =
        searcher_.search({header_, {}, fragments_.eluting_as(elution)}, tolerance_, hypotheses, model_);
    if (!match || !has_enough_fragments(match->features)) return false;
    const auto is_the_same = [&](const Match& other) {
        return other.sequence_key == match->sequence_key && other.charge == match->charge &&
               other.peptide_mass == match->peptide_mass;
    };
    if (std::ranges::any_of(matches_, is_the_same)) return false;
    add_coelution_features(*match);
    keep(*match);
    if (match->e_value > e_value_to_claim_peaks) return false;
    for (const ExplainedPeak& ion : searcher_.explained_peaks()) {
        if (const auto peak = fragments_.peak_at(ion.mz)) fragments_.claim(*peak, ion.charge);
    }
    return true;
}

void DiaSearcher::add_coelution_features(Match& match) const noexcept {
    // Each fragment has an equal say, so that one strong interference cannot set the shape.
    StaticVector<IonTrace, 24> traces;
    IonTrace sum{};
    for (const ExplainedPeak& ion : searcher_.explained_peaks()) {
        const std::optional<std::size_t> peak = fragments_.peak_at(ion.mz);
        if (!peak || !ion.well_supported || traces.full()) continue;
        IonTrace trace = fragments_.trace(*peak);
        const float total = std::accumulate(trace.begin(), trace.end(), 0.0F);
        for (std::size_t v = 0; v < trace.size() && total > 0; ++v) sum[v] += trace[v] /= total;
        traces.push_back(trace);
    }
    float agreement = 0;
    for (const IonTrace& trace : traces) {
        IonTrace others{};
        std::ranges::transform(sum, trace, others.begin(), std::minus());
        agreement += fourth_power(fourth_power(similarity(trace, others)));
    }
    match.features[Feature::fragment_coelution] = std::log1p(agreement);
    match.features[Feature::precursor_coelution] = fourth_power(fourth_power(
        similarity(sum, precursors_.trace(match.precursor_mz, match.charge, fragments_.visits()))));
    match.score = score_of(match.features, settings_.score, model_);
}

/// The least significant gives way.
void DiaSearcher::keep(const Match& match) noexcept {
    if (matches_.full() && match.e_value >= matches_.back().e_value) return;
    if (matches_.full()) matches_.pop_back();
    matches_.push_back(match);
    for (Match* at = matches_.end() - 1; at != matches_.begin() && at[-1].e_value > at->e_value; --at)
        std::swap(at[-1], at[0]);
}

}  // namespace ionpilot

#include "search/searcher.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/random.h"
#include "base/request.h"
#include "scoring/fast_math.h"
#include "search/ion_features.h"
#include "search/library_sweep.h"
#include "search/sweep.h"

namespace ionpilot {
namespace {

constexpr std::size_t least_peaks = 3;

/// The sweep approximates the likelihood, so a short list holds its best. Other scores need a longer one.
constexpr std::size_t likelihood_shortlist = 14;

/// A match this significant ends the search before the less likely precursors are tried.
constexpr double confident_e_value = 0.01;

// A search space holds far more of these than a sample does. Logs of prior odds.
constexpr float missed_cleavage_prior = -1.5F;
constexpr float variable_mod_prior = -1;
constexpr float semi_specific_prior = -3;
/// A library's peptide has been seen before, whatever its cleavages and modifications.
constexpr float library_prior = 2;

constexpr std::size_t library_shortlist = 3;
/// Bounds the work for a precursor, however wide the tolerance.
constexpr std::size_t most_library_spectra = 4096;

/// A doubtful match has no claim to its peaks. Decoys pass this as wrong targets do.
constexpr double e_value_to_go_further = 0.1;

}  // namespace

float score_of(const Features& features, RankingScore score, const RunModel& model) noexcept {
    return score == RankingScore::learned ? model.discriminant.score(features)
                                          : features[ranking_feature(score)];
}

Searcher::Searcher(const PeptideIndex& index, SearchSettings settings)
    : index_(index), settings_(std::move(settings)), annotator_(index.alphabet()) {}

std::optional<Match> Searcher::search(const Scan& scan, const PrecursorCalls& calls,
                                      const RunModel& model) noexcept {
    list_hypotheses(scan.header, calls, settings_, hypotheses_);
    return search_afresh(scan, fragment_tolerance_for(scan, settings_), model);
}

std::optional<Match> Searcher::search(const Scan& scan, Tolerance fragment_tolerance,
                                      const Hypotheses& hypotheses, const RunModel& model) noexcept {
    hypotheses_ = hypotheses;
    return search_afresh(scan, fragment_tolerance, model);
}

std::optional<Match> Searcher::search_afresh(const Scan& scan, Tolerance fragment_tolerance,
                                             const RunModel& model) noexcept {
    found_.clear();
    goes_further_ = false;
    if (hypotheses_.all.empty()) return std::nullopt;
    prefetch(0, hypotheses_.likely, model);
    prepare_for_search(spectrum_, scan, hypotheses_.all.front(), fragment_tolerance, model);
    return search_spectrum(scan.header.time_s, model);
}

std::optional<Match> Searcher::search_further(const Scan& scan, const PrecursorCalls& calls,
                                              const RunModel& model) noexcept {
    if (!std::exchange(goes_further_, false)) return std::nullopt;
    list_further_hypotheses(calls, found_, settings_, hypotheses_);
    if (hypotheses_.all.empty()) return std::nullopt;
    prefetch(0, hypotheses_.likely, model);
    spectrum_.remove(taken_);
    return search_spectrum(scan.header.time_s, model);
}

std::optional<Match> Searcher::search_spectrum(RunTime time_s, const RunModel& model) noexcept {
    if (spectrum_.size() < least_peaks) return std::nullopt;
    if (index_.form_count() > 0) evidence_.load(spectrum_);

    candidates_ = 0;
    finalists_.clear();
    made_up_.clear();
    shortlist_.reset(ranking_feature(settings_.score) == Feature::likelihood ? likelihood_shortlist
                                                                             : Shortlist::max_size);
    search_hypotheses(0, hypotheses_.likely, model);
    const auto chance_so_far = [&] {
        return finalists_.empty() ? std::nullopt : std::optional(significance(best()));
    };
    std::optional<Significance> chance = chance_so_far();
    if (hypotheses_.likely < hypotheses_.all.size() && (!chance || chance->e_value > confident_e_value)) {
        prefetch(hypotheses_.likely, hypotheses_.all.size(), model);
        search_hypotheses(hypotheses_.likely, hypotheses_.all.size(), model);
        chance = chance_so_far();
    }
    if (!chance) return std::nullopt;

    const Finalist& winner = best();
    const Hypothesis& precursor = hypotheses_.all[winner.candidate.hypothesis];
    // A library's spectrum is of the very placement that it names.
    const Placement placement =
        winner.spectrum != nullptr
            ? Placement{winner.peptide}
            : place_modifications(winner.peptide, precursor.charge, spectrum_, index_.alphabet(), annotator_);
    const Annotation annotation = annotate(placement.peptide, winner);
    note_explained(annotation, model);
    found_.push_back(precursor);
    goes_further_ =
        std::ssize(found_) < settings_.peptides_per_spectrum && chance->e_value <= e_value_to_go_further;
    return describe(winner, placement, annotation, *chance, time_s, model);
}

void Searcher::note_explained(const Annotation& annotation, const RunModel& model) noexcept {
    const auto uncorrect = static_cast<float>(1 / model.fragments(spectrum_.low_resolution()).corrected(1));
    const MatchedIons& ions = annotation.matched;
    taken_.reset();
    explained_.clear();
    for (std::size_t i = 0; i < ions.size; ++i) {
        const auto peak = static_cast<std::size_t>(ions.peak[i]);
        taken_[peak] = true;
        if (explained_.full()) continue;
        explained_.push_back({uncorrect * spectrum_.mz()[peak], annotation.channel(ions.id[i]).charge,
                              ions.gain[i] >= well_supported});
    }
}

std::pair<FixedMass, FixedMass> Searcher::window(const Hypothesis& precursor,
                                                 const RunModel& model) const noexcept {
    const Mass mass = neutral_mass(model.precursor.corrected(precursor.mono_mz), precursor.charge);
    const Mass reach = settings_.precursor_tolerance.at(mass);
    return {fixed_residue_mass(mass - reach), fixed_residue_mass(mass + reach)};
}

void Searcher::prefetch(std::size_t begin, std::size_t end, const RunModel& model) const noexcept {
    for (std::size_t hypothesis = begin; hypothesis < end; ++hypothesis) {
        const auto [lightest, heaviest] = window(hypotheses_.all[hypothesis], model);
        index_.prefetch(index_.blocks_between(lightest, heaviest));
    }
}

void Searcher::search_hypotheses(std::size_t begin, std::size_t end, const RunModel& model) noexcept {
    for (std::size_t hypothesis = begin; hypothesis < end && index_.form_count() > 0; ++hypothesis)
        sweep_hypothesis(hypothesis, model);
    // With runners-up at hand already, a later round need only find a better winner.
    const std::size_t room =
        finalists_.size() < least_runners ? shortlist_.size_when_full() : shortlist_.size_when_full() / 3;
    const std::size_t most = finalists_.size() + room;
    for (const Candidate& candidate : shortlist_.candidates()) {
        if (candidate.hypothesis >= begin && finalists_.size() < most)
            finalists_.push_back(score_exactly(candidate, nullptr, model));
    }
    if (index_.library() != nullptr) search_library(begin, end, model);
}

void Searcher::search_library(std::size_t begin, std::size_t end, const RunModel& model) noexcept {
    library_shortlist_.reset(library_shortlist);
    for (std::size_t hypothesis = begin; hypothesis < end; ++hypothesis) {
        const Hypothesis& precursor = hypotheses_.all[hypothesis];
        const auto [lightest, heaviest] = window(precursor, model);
        const std::span<const LibrarySpectrum> near = index_.library()->between(lightest, heaviest);
        candidates_ += offer_library_spectra({index_, near.first(std::min(near.size(), most_library_spectra)),
                                              precursor.charge, static_cast<std::uint8_t>(hypothesis)},
                                             spectrum_, library_shortlist_);
    }
    for (const Candidate& candidate : library_shortlist_.candidates()) {
        const Finalist finalist =
            score_exactly(candidate, &index_.library()->spectra()[candidate.form], model);
        // A peptide must not be its own runner-up.
        Finalist* const same = std::ranges::find_if(
            finalists_, [&](const Finalist& other) { return other.candidate.same_peptide(candidate); });
        if (same == finalists_.end()) {
            finalists_.push_back(finalist);
        } else if (finalist.ranking > same->ranking) {
            *same = finalist;
        }
    }
}

void Searcher::sweep_hypothesis(std::size_t hypothesis, const RunModel& model) noexcept {
    const Hypothesis& precursor = hypotheses_.all[hypothesis];
    const auto [lightest, heaviest] = window(precursor, model);
    for (FixedMass low = lightest; low <= heaviest; low += evidence_.widest_window()) {
        const FixedMass high = std::min(heaviest, low + evidence_.widest_window() - 1);
        evidence_.fold(low, high, precursor.charge);
        const Sweep sweep{.index = index_,
                          .low = low,
                          .high = high,
                          .evidence = evidence_.cells(),
                          .cell_shift = evidence_.cell_shift(),
                          .bond_cost = evidence_.bond_cost(),
                          .prior = static_cast<int>(precursor.log_prior * EvidenceTable::steps_per_unit),
                          .hypothesis = static_cast<std::uint8_t>(hypothesis)};
        candidates_ += run_sweep(sweep, shortlist_) * index_.decoy_orders().count();
    }
}

Searcher::Finalist Searcher::score_exactly(const Candidate& candidate, const LibrarySpectrum* spectrum,
                                           const RunModel& model) noexcept {
    const Alphabet& alphabet = index_.alphabet();
    const SearchSpace& space = index_.space();
    const Hypothesis& precursor = hypotheses_.all[candidate.hypothesis];
    const Peptide target =
        spectrum != nullptr ? index_.library()->peptide(*spectrum) : index_.form(candidate.form);
    Finalist finalist{candidate, index_.decoy_orders().apply(candidate.order, target), spectrum};
    // Counted on the target, so that a decoy has as many whatever comes to stand after its K and R.
    for (std::size_t i = 0; i + 1 < target.size() && space.specificity != Specificity::none; ++i) {
        finalist.missed_cleavages +=
            space.enzyme.cuts_between(alphabet[target[i]].letter, alphabet[target[i + 1]].letter);
    }
    for (const ResidueCode code : target) finalist.variable_mods += alphabet[code].variable_mods;

    const Mass mass = from_fixed(candidate.mass) + water_mass;
    const Mass measured = neutral_mass(model.precursor.corrected(precursor.mono_mz), precursor.charge);
    finalist.precursor_error =
        !precursor.measured
            ? model.precursor.spread
            : static_cast<float>(std::abs(measured - mass) / settings_.precursor_tolerance.at(mass));
    finalist.log_prior =
        precursor.log_prior + log_odds_of_error(finalist.precursor_error, model.precursor.spread);
    if (spectrum != nullptr) {
        finalist.log_prior += library_prior;
    } else {
        finalist.log_prior += missed_cleavage_prior * static_cast<float>(finalist.missed_cleavages);
        finalist.log_prior += variable_mod_prior * static_cast<float>(finalist.variable_mods);
        if (space.specificity == Specificity::semi && index_.tag(candidate.form).unspecific_ends > 0)
            finalist.log_prior += semi_specific_prior;
    }

    const Annotation annotation = annotate(finalist.peptide, finalist);
    finalist.ranking = finalist.likelihood = annotation.log_likelihood + finalist.log_prior;
    if (const Feature ranking = ranking_feature(settings_.score); ranking != Feature::likelihood) {
        Features features;
        add_ion_features(annotation, features);
        finalist.ranking = features[ranking];
    }
    return finalist;
}

/// `source` is a finalist of the same length.
Annotation Searcher::annotate(const Peptide& peptide, const Finalist& source) noexcept {
    const bool observed = source.spectrum != nullptr && !uses_electrons(spectrum_.activation());
    return annotator_.annotate(
        peptide, hypotheses_.all[source.candidate.hypothesis].charge, spectrum_,
        FragmentModel::of(spectrum_.activation()),
        observed ? index_.library()->ions(*source.spectrum) : std::span<const ObservedIon>());
}

const Searcher::Finalist& Searcher::best() const noexcept {
    return *std::ranges::max_element(finalists_, {},
                                     [](const Finalist& f) { return std::pair(f.ranking, f.likelihood); });
}

Significance Searcher::significance(const Finalist& finalist) noexcept {
    likelihoods_.clear();
    for (const Finalist& runner : finalists_) likelihoods_.push_back(runner.likelihood);
    // In a small database, shuffles of the finalists stand in for the wrong candidates that it lacks.
    for (Random random(finalist.candidate.form); finalists_.size() + made_up_.size() < least_runners;) {
        const Finalist& source = finalists_[made_up_.size() % finalists_.size()];
        Peptide wrong = source.peptide;
        for (std::size_t i = wrong.size() - 2; i > 1; --i)
            std::swap(wrong[i], wrong[1 + random.below(i - 1)]);
        made_up_.push_back(source.log_prior + annotate(wrong, source).log_likelihood);
    }
    const auto made_up =
        static_cast<std::uint32_t>(least_runners - std::min(finalists_.size(), least_runners));
    for (const float likelihood : std::span(made_up_).first(made_up)) likelihoods_.push_back(likelihood);
    std::ranges::sort(likelihoods_, std::greater());
    return significance_of(finalist.likelihood, likelihoods_, spectrum_, candidates_, made_up);
}

Match Searcher::describe(const Finalist& finalist, const Placement& placement, const Annotation& annotation,
                         const Significance& chance, RunTime time_s, const RunModel& model) const noexcept {
    const Alphabet& alphabet = index_.alphabet();
    const Candidate& candidate = finalist.candidate;
    const Hypothesis& precursor = hypotheses_.all[candidate.hypothesis];
    const LibrarySpectrum* spectrum = finalist.spectrum;
    const Mass mass = alphabet.mass(finalist.peptide);
    const Mz precursor_mz = precursor.measured ? precursor.mono_mz : mz_of(mass, precursor.charge);
    Match match{
        .peptide = placement.peptide,
        .sequence_key = alphabet.sequence_key(finalist.peptide),
        .protein_set = candidate.protein_set,
        .decoy_number = candidate.order,
        .charge = precursor.charge,
        .precursor_mz = precursor_mz,
        .peptide_mass = mass,
        .phosphosites = placement.phosphosites,
        .library_hydrophobicity = spectrum != nullptr ? spectrum->hydrophobicity : std::nullopt,
        .precursor_error_ppm = static_cast<float>(error_ppm(precursor_mz, mz_of(mass, precursor.charge))),
        .fragment_error_ppm =
            model.fragments(spectrum_.low_resolution()).offset_ppm + mean_fragment_error_ppm(annotation),
        .low_resolution = spectrum_.low_resolution(),
        .candidates = candidates_,
        .p_value = chance.p_value,
        .e_value = chance.e_value};

    Features& features = match.features;
    add_ion_features(annotation, features);
    features[Feature::likelihood] = finalist.likelihood;
    features[Feature::lead] =
        finalist.likelihood - likelihoods_[likelihoods_[0] == finalist.likelihood ? 1 : 0];
    features[Feature::significance] = static_cast<float>(-std::log(chance.e_value));
    features[Feature::precursor_error] = finalist.precursor_error;
    features[Feature::retention_error] = model.retention_error(match, alphabet, time_s);
    features[Feature::isotope_error] = precursor.isotope_error != 0 ? 1 : 0;
    features[Feature::co_isolated] = precursor.targeted ? 0 : 1;
    features[Feature::precursor_share] = precursor.share;
    features[Feature::unseen_precursor] = precursor.measured ? 0 : 1;
    features[Feature::missed_cleavages] = static_cast<float>(finalist.missed_cleavages);
    if (spectrum != nullptr) {
        features[Feature::library_cosine] =
            library_cosine(match.peptide, index_.library()->ions(*spectrum), alphabet, spectrum_);
    } else {
        features[Feature::unspecific_ends] = static_cast<float>(index_.tag(candidate.form).unspecific_ends);
    }
    features[Feature::variable_mods] = static_cast<float>(finalist.variable_mods);
    features[Feature::log_length] = fast_log(static_cast<float>(finalist.peptide.size()));
    features[Feature::high_charge] = static_cast<float>(std::clamp(match.charge - 2, 0, 2));
    match.score = score_of(features, settings_.score, model);
    return match;
}

}  // namespace ionpilot

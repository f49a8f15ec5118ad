#include "search/searcher.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/random.h"
#include "scoring/classic_scores.h"
#include "scoring/resolution.h"
#include "search/sweep.h"

namespace ionpilot {
namespace {

constexpr std::size_t least_peaks = 3;

/// The isolated ions that survived and, after electron transfer, their charge-reduced forms with the small
/// losses from them. All are intense and say nothing of the sequence.
StaticVector<MzRange, 8> precursor_remnants(const ScanHeader& scan, const Hypothesis& precursor) {
    const auto z = static_cast<double>(precursor.charge);
    StaticVector<MzRange, 8> ranges{{precursor.mono_mz - 0.1, precursor.mono_mz + 3.1 / z}};
    const bool by_electron = scan.activation == Activation::etd || scan.activation == Activation::ecd ||
                             scan.activation == Activation::ethcd;
    for (Charge reduced = precursor.charge - 1; by_electron && reduced > 0 && !ranges.full(); --reduced) {
        const Mass ion = precursor.mono_mz * z;
        ranges.push_back({(ion - 50) / reduced, (ion + 5) / reduced});
    }
    return ranges;
}

void describe_ions(const Annotation& annotation, const MassCalibration& calibration, Match& match) {
    constexpr float well_supported = 1.0F;
    std::uint64_t broken = 0;
    float weight = 0;
    float signed_error = 0;
    float unsigned_error = 0;
    for (const IonMatch& ion : annotation.matches) {
        if (ion.gain < well_supported) continue;
        if (annotation.model.channels[ion.channel].is_backbone()) broken |= std::uint64_t{1} << ion.bond;
        const float mz = annotation.spectrum.peaks()[ion.peak].mz;
        weight += ion.gain;
        signed_error += ion.gain * ion.error / mz;
        unsigned_error += ion.gain * std::abs(ion.error) / annotation.spectrum.tolerance_at(mz);
    }
    Features& features = match.features;
    features[Feature::bond_coverage] =
        static_cast<float>(std::popcount(broken)) / static_cast<float>(annotation.prediction.bonds);
    for (; broken != 0; broken &= broken << 1) features[Feature::longest_run] += 1;
    features[Feature::fragment_error] = weight > 0 ? unsigned_error / weight : 0.5F;
    match.fragment_error_ppm = calibration.offset_ppm + (weight > 0 ? 1e6F * signed_error / weight : 0);

    const ClassicScores scores = classic_scores(annotation);
    features[Feature::shared_peaks] = scores.shared_peaks;
    features[Feature::matched_intensity] = scores.matched_intensity;
    features[Feature::log_y] = scores.log_y;
    features[Feature::cosine] = scores.cosine;
    features[Feature::hyperscore] = scores.hyperscore;
    features[Feature::xcorr] = scores.xcorr;
    features[Feature::best_lag] = scores.best_lag;
}

}  // namespace

Searcher::Searcher(const PeptideIndex& index, SearchSettings settings)
    : index_(index),
      settings_(std::move(settings)),
      shortlist_size_((std::size_t)TUNE(shortlist, 16)),
      annotator_(index.alphabet()) {}

std::optional<Match> Searcher::search(const Scan& scan, const PrecursorCalls& calls,
                                      const RunModel& model) noexcept {
    hypotheses_ = list_hypotheses(scan.header, calls, settings_);
    if (hypotheses_.all.empty()) return std::nullopt;
    prepare_spectrum(scan, model);
    if (spectrum_.peaks().size() < least_peaks) return std::nullopt;
    evidence_.load(spectrum_);

    candidates_ = 0;
    finalists_.clear();
    const auto best = [this]() -> const Finalist& {
        return *std::ranges::max_element(finalists_, {}, &Finalist::likelihood);
    };
    search_hypotheses(0, hypotheses_.likely, model);
    if (hypotheses_.likely < hypotheses_.all.size() &&
        (finalists_.empty() || significance(best()).e_value > TUNE(confident, 0.005))) {
        search_hypotheses(hypotheses_.likely, hypotheses_.all.size(), model);
    }
    if (finalists_.empty()) return std::nullopt;
    return describe(best(), model);
}

void Searcher::prepare_spectrum(const Scan& scan, const RunModel& model) noexcept {
    const Tolerance tolerance =
        settings_.fragment_tolerance ? *settings_.fragment_tolerance : automatic_fragment_tolerance(scan);
    spectrum_.prepare(
        scan, tolerance,
        is_low_resolution(tolerance) ? model.low_resolution_fragments : model.high_resolution_fragments,
        precursor_remnants(scan.header, hypotheses_.all.front()));
}

void Searcher::search_hypotheses(std::size_t begin, std::size_t end, const RunModel& model) noexcept {
    shortlist_.reset(shortlist_size_);
    for (std::size_t hypothesis = begin; hypothesis < end; ++hypothesis) sweep_hypothesis(hypothesis, model);
    for (const Candidate& candidate : shortlist_.candidates())
        finalists_.push_back(score_exactly(candidate, model));
}

void Searcher::sweep_hypothesis(std::size_t hypothesis, const RunModel& model) noexcept {
    const Hypothesis& precursor = hypotheses_.all[hypothesis];
    const Mass mass = neutral_mass(model.precursor.corrected(precursor.mono_mz), precursor.charge);
    const Mass reach = settings_.precursor_tolerance.at(mass);
    const auto residues = [](Mass peptide) {
        return to_fixed(std::clamp(peptide - water_mass, 0.0, max_peptide_mass));
    };
    const FixedMass heaviest = residues(mass + reach);
    for (FixedMass low = residues(mass - reach); low <= heaviest; low += evidence_.widest_window()) {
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

Searcher::Finalist Searcher::score_exactly(const Candidate& candidate, const RunModel& model) noexcept {
    const Alphabet& alphabet = index_.alphabet();
    const Hypothesis& precursor = hypotheses_.all[candidate.hypothesis];
    const Peptide target = index_.form(candidate.form);
    Finalist finalist{candidate, index_.decoy_orders().apply(candidate.order, target)};
    // Counted on the target, so that a decoy has the same whatever comes to stand after its K and R.
    for (std::size_t i = 0; i + 1 < target.size(); ++i) {
        finalist.missed_cleavages +=
            index_.space().enzyme.cuts_between(alphabet[target[i]].letter, alphabet[target[i + 1]].letter);
    }
    for (const ResidueCode code : target) finalist.variable_mods += alphabet[code].variable_mods;

    const Mass mass = static_cast<Mass>(candidate.mass) / (1 << fixed_mass_bits) + water_mass;
    const Mass measured = neutral_mass(model.precursor.corrected(precursor.mono_mz), precursor.charge);
    finalist.precursor_error =
        static_cast<float>(std::abs(measured - mass) / settings_.precursor_tolerance.at(mass));
    const float deviation = finalist.precursor_error / model.precursor.spread;

    finalist.likelihood = annotator_
                              .annotate(finalist.peptide, precursor.charge, spectrum_,
                                        FragmentModel::of(spectrum_.activation()))
                              .log_likelihood +
                          precursor.log_prior -
                          TUNE(w_prec, 1.5) * fast_log(1 + 0.5F * deviation * deviation) -
                          TUNE(w_missed, 1.3) * static_cast<float>(finalist.missed_cleavages) -
                          TUNE(w_mods, 1.0) * static_cast<float>(finalist.variable_mods) -
                          (index_.space().specificity == Specificity::semi ? 3.0F : 0) *
                              static_cast<float>(index_.tag(candidate.form).unspecific_ends);
    return finalist;
}

Significance Searcher::significance(const Finalist& best) noexcept {
    likelihoods_.clear();
    for (const Finalist& finalist : finalists_) likelihoods_.push_back(finalist.likelihood);
    std::uint32_t made_up = 0;
    if (likelihoods_.size() < least_scores_for_significance) {
        const Charge charge = hypotheses_.all[best.candidate.hypothesis].charge;
        const auto fragments = [&](const Peptide& peptide) {
            return annotator_.annotate(peptide, charge, spectrum_, FragmentModel::of(spectrum_.activation()))
                .log_likelihood;
        };
        const float priors = best.likelihood - fragments(best.peptide);
        Random random(best.candidate.form);
        for (Peptide wrong = best.peptide; likelihoods_.size() < 2 * least_scores_for_significance;
             ++made_up) {
            for (std::size_t i = wrong.size() - 2; i > 0; --i)
                std::swap(wrong[i], wrong[random.below(i + 1)]);
            likelihoods_.push_back(priors + std::min(fragments(wrong), best.likelihood - priors));
        }
    }
    std::ranges::sort(likelihoods_, std::greater());
    return significance_of(best.likelihood, likelihoods_, candidates_, made_up);
}

Match Searcher::describe(const Finalist& best, const RunModel& model) noexcept {
    const Alphabet& alphabet = index_.alphabet();
    const Hypothesis& precursor = hypotheses_.all[best.candidate.hypothesis];
    const Significance chance = significance(best);
    const Placement placement =
        place_modifications(best.peptide, precursor.charge, spectrum_, alphabet, annotator_);
    Match match{.peptide = placement.peptide,
                .sequence_key = alphabet.sequence_key(best.peptide),
                .protein_set = best.candidate.protein_set,
                .decoy_number = best.candidate.order,
                .charge = precursor.charge,
                .precursor_mz = precursor.mono_mz,
                .peptide_mass = alphabet.mass(best.peptide),
                .phosphosites = placement.phosphosites,
                .low_resolution = spectrum_.low_resolution(),
                .candidates = candidates_,
                .p_value = chance.p_value,
                .e_value = chance.e_value};
    match.precursor_error_ppm =
        static_cast<float>(error_ppm(precursor.mono_mz, mz_of(match.peptide_mass, match.charge)));
    describe_ions(annotator_.annotate(match.peptide, match.charge, spectrum_,
                                      FragmentModel::of(spectrum_.activation())),
                  match.low_resolution ? model.low_resolution_fragments : model.high_resolution_fragments,
                  match);

    Features& features = match.features;
    features[Feature::likelihood] = best.likelihood;
    features[Feature::lead] = best.likelihood - likelihoods_[1];
    features[Feature::significance] = static_cast<float>(-std::log(chance.e_value));
    features[Feature::precursor_error] = best.precursor_error;
    features[Feature::isotope_error] = precursor.isotope_error != 0 ? 1 : 0;
    features[Feature::co_isolated] = precursor.targeted ? 0 : 1;
    features[Feature::precursor_share] = precursor.share;
    features[Feature::missed_cleavages] = static_cast<float>(best.missed_cleavages);
    features[Feature::unspecific_ends] = static_cast<float>(index_.tag(best.candidate.form).unspecific_ends);
    features[Feature::variable_mods] = static_cast<float>(best.variable_mods);
    features[Feature::log_length] = fast_log(static_cast<float>(best.peptide.size()));
    features[Feature::high_charge] = static_cast<float>(std::clamp(match.charge - 2, 0, 2));
    match.score = TUNE(s_sig, 0.5) * features[Feature::significance] +
                  TUNE(s_lik, 0.15) * features[Feature::likelihood];
    return match;
}

}  // namespace ionpilot

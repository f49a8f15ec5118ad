#include "search/hypotheses.h"

#include <algorithm>
#include <cmath>

#include "chemistry/mass.h"
#include "index/search_space.h"
#include "scoring/fast_math.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

// Logs of prior odds against the first hypothesis.
constexpr float called_isotope_error = -3;
constexpr float recorded_isotope_error = -1.5F;
constexpr float overruled = -2;

/// The highest peak of an averagine envelope moves up one isotope for about every so many daltons.
constexpr Mass mass_per_isotope_step = 1600;

/// A co-isolated ion with less of the window's intensity leaves too few fragments to name.
constexpr float least_share = 0.08F;
/// Only the strongest few are tried, which bounds the slowest searches.
constexpr int most_co_isolated = 2;

class HypothesisList {
public:
    HypothesisList(const SearchSettings& settings, Hypotheses& result)
        : settings_(settings), result_(result) {
        result_.all.clear();
    }

    void end_likely() { result_.likely = result_.all.size(); }

    void add(const Hypothesis& hypothesis) {
        const auto repeats = [&](const Hypothesis& other) {
            const Mass mass = neutral_mass(hypothesis.mono_mz, hypothesis.charge);
            return other.charge == hypothesis.charge &&
                   std::abs(neutral_mass(other.mono_mz, other.charge) - mass) <
                       settings_.precursor_tolerance.at(mass);
        };
        if (!result_.all.full() && std::ranges::none_of(result_.all, repeats))
            result_.all.push_back(hypothesis);
    }

    void add_with_isotope_errors(const Hypothesis& measured, float log_prior_of_an_error) {
        for (const int error : settings_.isotope_errors) {
            Hypothesis hypothesis = measured;
            hypothesis.mono_mz -= error * isotope_spacing(measured.charge);
            hypothesis.isotope_error = error;
            if (error != 0)
                hypothesis.log_prior +=
                    log_prior_of_an_error - 0.5F * static_cast<float>(std::abs(error) - 1);
            add(hypothesis);
        }
    }

    /// Instruments pick an envelope's highest peak, which in a heavy peptide is several steps above the
    /// first.
    void add_steps_up_to_the_highest_peak(const Hypothesis& measured) {
        const int most_asked_for = std::ranges::max(settings_.isotope_errors);
        const Mass mass = std::min(neutral_mass(measured.mono_mz, measured.charge), max_peptide_mass);
        for (int error = most_asked_for + 1; most_asked_for > 0 && error * mass_per_isotope_step < mass;
             ++error) {
            add({measured.mono_mz - error * isotope_spacing(measured.charge), measured.charge, error,
                 recorded_isotope_error});
        }
    }

    void add_recorded(const ScanHeader& scan, float log_prior, bool guess_charge) {
        if (scan.precursors.empty()) return;
        const Precursor& recorded = scan.precursors.front();
        const Mz mz = recorded.mz > 0 ? recorded.mz : recorded.isolation.centre();
        std::span<const Charge> charges = scan.possible_charges;
        if (charges.empty() && recorded.charge > 0) charges = {&recorded.charge, 1};
        if (charges.empty() && guess_charge && recorded.isolation.width() <= widest_aimed_window) {
            charges = settings_.unknown_charges;
        }
        if (mz <= 0) return;
        for (const Charge charge : charges) {
            if (charge > 0) add_with_isotope_errors({mz, charge, 0, log_prior}, recorded_isotope_error);
        }
    }

private:
    const SearchSettings& settings_;
    Hypotheses& result_;
};

}  // namespace

void list_hypotheses(const ScanHeader& scan, const PrecursorCalls& calls, const SearchSettings& settings,
                     Hypotheses& hypotheses) noexcept {
    HypothesisList list(settings, hypotheses);
    const bool called = !calls.empty() && calls.front().targeted;
    if (called) {
        const PrecursorCall& call = calls.front();
        list.add_with_isotope_errors({call.mono_mz, call.charge, 0, 0, call.share}, called_isotope_error);
        list.end_likely();
    }
    list.add_recorded(scan, called ? overruled : 0, !called);
    if (!called) {
        list.end_likely();
        for (std::size_t i = 0; i < hypotheses.likely; ++i) {
            if (hypotheses.all[i].isotope_error == 0)
                list.add_steps_up_to_the_highest_peak(hypotheses.all[i]);
        }
    }
    int co_isolated = 0;
    for (const PrecursorCall& call : calls) {
        if (call.targeted || call.share < least_share || ++co_isolated > most_co_isolated) continue;
        list.add({call.mono_mz, call.charge, 0, fast_log(call.share), call.share, false});
    }
}

void list_further_hypotheses(const PrecursorCalls& calls, std::span<const Hypothesis> found,
                             const SearchSettings& settings, Hypotheses& hypotheses) noexcept {
    constexpr float faintest_share = 0.01F;
    HypothesisList list(settings, hypotheses);
    for (const PrecursorCall& call : calls) {
        const auto is_of_the_call = [&](const Hypothesis& taken) {
            const Mz measured = taken.mono_mz + taken.isotope_error * isotope_spacing(taken.charge);
            const Mz reach = settings.precursor_tolerance.at(call.mono_mz * call.charge) / call.charge;
            return taken.charge == call.charge && std::min(std::abs(measured - call.mono_mz),
                                                           std::abs(taken.mono_mz - call.mono_mz)) < reach;
        };
        if (std::ranges::any_of(found, is_of_the_call)) continue;
        list.add({call.mono_mz, call.charge, 0, fast_log(std::max(call.share, faintest_share)), call.share,
                  call.targeted});
    }
    list.end_likely();
}

void list_hypotheses_of(const PrecursorCall& call, const SearchSettings& settings,
                        Hypotheses& hypotheses) noexcept {
    HypothesisList list(settings, hypotheses);
    const Hypothesis measured{call.mono_mz, call.charge, 0, 0, call.share, false};
    list.add(measured);
    list.end_likely();
    list.add_with_isotope_errors(measured, called_isotope_error);
}

StaticVector<MzRange, 8> precursor_remnants(const Hypothesis& precursor, Activation activation) noexcept {
    StaticVector<MzRange, 8> ranges{{precursor.mono_mz - 0.1, precursor.mono_mz + 3.1 / precursor.charge}};
    if (activation != Activation::etd && activation != Activation::ecd && activation != Activation::ethcd)
        return ranges;
    const Mass ion = precursor.mono_mz * precursor.charge;
    for (Charge reduced = precursor.charge - 1; reduced > 0 && !ranges.full(); --reduced) {
        ranges.push_back({(ion - 50) / reduced, (ion + 5) / reduced});
    }
    return ranges;
}

Tolerance fragment_tolerance_for(const Scan& scan, const SearchSettings& settings) noexcept {
    return settings.fragment_tolerance ? *settings.fragment_tolerance : automatic_fragment_tolerance(scan);
}

void prepare_for_search(Spectrum& spectrum, const Scan& scan, const Hypothesis& precursor,
                        Tolerance tolerance, const RunModel& model) noexcept {
    spectrum.prepare(scan, tolerance, model.fragments(is_low_resolution(tolerance)),
                     precursor_remnants(precursor, scan.header.activation));
}

/// Precursor errors have heavy tails: Student's t with two degrees of freedom.
float log_odds_of_error(float error, float spread) noexcept {
    const float deviation = error / spread;
    return -1.5F * fast_log(1 + 0.5F * deviation * deviation);
}

}  // namespace ionpilot

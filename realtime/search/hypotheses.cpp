#include "search/hypotheses.h"

#include <algorithm>
#include <cmath>

#include "chemistry/mass.h"
#include "scoring/fast_math.h"
#include "scoring/tuning.h"

namespace ionpilot {
namespace {

class HypothesisList {
public:
    explicit HypothesisList(const SearchSettings& settings) : settings_(settings) {}

    void add(const Hypothesis& hypothesis) {
        const auto repeats = [&](const Hypothesis& other) {
            const Mass mass = neutral_mass(hypothesis.mono_mz, hypothesis.charge);
            return other.charge == hypothesis.charge &&
                   std::abs(neutral_mass(other.mono_mz, other.charge) - mass) <
                       settings_.precursor_tolerance.at(mass);
        };
        if (!result.all.full() && std::none_of(result.all.begin(), result.all.end(), repeats))
            result.all.push_back(hypothesis);
    }

    void add_with_isotope_errors(const Hypothesis& measured, float cost_of_an_error) {
        for (const int error : settings_.isotope_errors) {
            Hypothesis hypothesis = measured;
            hypothesis.mono_mz -= error * isotope_spacing(measured.charge);
            hypothesis.isotope_error = error;
            if (error != 0)
                hypothesis.log_prior -= cost_of_an_error + 0.5F * static_cast<float>(std::abs(error) - 1);
            add(hypothesis);
        }
    }

    void add_recorded(const ScanHeader& scan, float log_prior, bool guess_charge) {
        // The middle of a window this wide was not chosen for any ion.
        constexpr Mz widest_aimed_window = 6;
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
            if (charge > 0) add_with_isotope_errors({mz, charge, 0, log_prior}, TUNE(iso_rec, 1.5));
        }
    }

    Hypotheses result;

private:
    const SearchSettings& settings_;
};

}  // namespace

Hypotheses list_hypotheses(const ScanHeader& scan, const PrecursorCalls& calls,
                           const SearchSettings& settings) noexcept {
    HypothesisList list(settings);
    const bool called = !calls.empty() && calls.front().targeted;
    if (called) {
        const PrecursorCall& call = calls.front();
        list.add_with_isotope_errors({call.mono_mz, call.charge, 0, 0, call.share}, TUNE(iso_call, 3));
        list.result.likely = list.result.all.size();
    }
    list.add_recorded(scan, called ? -TUNE(rec_prior, 2) : 0, !called);
    if (!called) list.result.likely = list.result.all.size();
    for (const PrecursorCall& call : calls) {
        if (call.targeted || call.share < TUNE(min_share, 0.03)) continue;
        list.add({call.mono_mz, call.charge, 0, fast_log(call.share) - TUNE(co_prior, 0), call.share, false});
    }
    return list.result;
}

}  // namespace ionpilot

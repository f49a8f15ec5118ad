#pragma once

#include "base/precursor_call.h"
#include "base/scan.h"
#include "scoring/spectrum.h"
#include "search/run_model.h"
#include "search/search_settings.h"

namespace ionpilot {

/// The middle of a wider window was not chosen for any one ion.
inline constexpr Mz widest_aimed_window = 6;

/// One guess at the ion that was fragmented.
struct Hypothesis {
    Mz mono_mz = 0;  ///< As measured, after stepping down by the isotope error.
    Charge charge = 0;
    int isotope_error = 0;
    float log_prior = 0;
    float share = 0;       ///< Of the isolated intensity, or 0 if no survey scan shows this ion.
    bool targeted = true;  ///< The instrument aimed at this ion, and did not merely let it through.
    bool measured = true;  ///< If not, the m/z is that of a peptide which the fragments suggest.
};

struct Hypotheses {
    /// Further guesses are not made.
    StaticVector<Hypothesis, 64> all;
    /// The first so many are always searched, and the others only if these give no confident match.
    std::size_t likely = 0;
};

/// Our own call of the targeted ion comes first, or failing that the instrument's, at each isotope error.
/// Then come the instrument's call where it differs from ours, and the ions isolated along with the target.
/// Without a call of ours, and if any upward isotope error is allowed, so do the further errors that would
/// make the recorded ion the highest peak of a heavy peptide.
void list_hypotheses(const ScanHeader& scan, const PrecursorCalls& calls, const SearchSettings& settings,
                     Hypotheses& hypotheses) noexcept;

/// Every call, without isotope errors, but for those that a peptide has been found for.
void list_further_hypotheses(const PrecursorCalls& calls, std::span<const Hypothesis> found,
                             const SearchSettings& settings, Hypotheses& hypotheses) noexcept;

/// One envelope in a DIA window, with its isotope errors as the less likely ones.
void list_hypotheses_of(const PrecursorCall& call, const SearchSettings& settings,
                        Hypotheses& hypotheses) noexcept;

/// Where the ions that survived fragmentation lie and, after electron transfer, their charge-reduced forms
/// with the small losses from them. All are intense and say nothing of the sequence.
[[nodiscard]] StaticVector<MzRange, 8> precursor_remnants(const Hypothesis& precursor,
                                                          Activation activation) noexcept;

[[nodiscard]] Tolerance fragment_tolerance_for(const Scan& scan, const SearchSettings& settings) noexcept;

/// Prepares a scan as the model says, without the remnants of its likeliest precursor.
void prepare_for_search(Spectrum& spectrum, const Scan& scan, const Hypothesis& precursor,
                        Tolerance tolerance, const RunModel& model) noexcept;

/// Of a precursor's error against none. Both numbers are shares of the tolerance.
[[nodiscard]] float log_odds_of_error(float error, float spread) noexcept;

}  // namespace ionpilot

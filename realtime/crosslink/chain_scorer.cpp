#include "crosslink/chain_scorer.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "chemistry/ion.h"
#include "scoring/fast_math.h"
#include "scoring/rank_model.h"

namespace ionpilot {
namespace {

/// Logs of the square-root intensity that a kind of fragment is expected to have, beside a plain y ion's.
/// They are rules of thumb, not fits.
struct FragmentKinds {
    float n_terminal = -0.8F;
    float with_partner = -0.6F;
    float with_partner_if_cleavable = -1.8F;
    float with_stub = -0.9F;
    float whole_with_stub = 1;
};

}  // namespace

/// Adds up the evidence for one fragment after another.
class ChainScorer::Tally {
public:
    Tally(const Spectrum& spectrum, Mass precursor, Charge charge, const PeakSet& taken) noexcept
        : spectrum_(spectrum),
          ranks_(spectrum),
          precursor_(precursor),
          charge_(charge),
          taken_(taken),
          // About two and a half fragments share each bond's intensity, and a residue weighs 110 Da.
          log_unit_share_(-fast_log(static_cast<float>(2.5 * precursor / 110))) {}

    /// The protons go with the mass, more or less, so a fragment is looked for at a few charges around its
    /// due.
    void add(Mass mass, float log_weight) noexcept {
        const double due = charge_ * mass / precursor_;
        const Charge highest = std::clamp(static_cast<Charge>(due + 1.5), 1, charge_);
        const Charge lowest = std::clamp(static_cast<Charge>(due - 1), 1, highest);
        const float log_share = log_unit_share_ + log_weight;
        const float log_charges = fast_log(static_cast<float>(highest - lowest + 1));
        bool in_range = false;
        float best_gain = 0;
        std::size_t best_peak = 0;
        for (Charge z = lowest; z <= highest; ++z) {
            const auto mz = static_cast<float>(mz_of(mass, z));
            if (!spectrum_.range().contains(mz)) continue;
            in_range = true;
            const std::optional<std::size_t> peak = spectrum_.peak_at(mz);
            if (!peak || taken_[*peak]) continue;
            const float gain = ranks_.gain(spectrum_.log_rank()[*peak], log_share,
                                           log_closeness(*peak, mz, z) - log_charges);
            if (gain > best_gain) std::tie(best_gain, best_peak) = std::pair(gain, *peak);
        }
        if (in_range) result.log_likelihood += ranks_.log_missing(log_share);
        if (best_gain <= gains_[best_peak]) return;
        result.log_likelihood += best_gain - std::exchange(gains_[best_peak], best_gain);
        result.explained[best_peak] = true;
    }

    Score result;

private:
    [[nodiscard]] float log_closeness(std::size_t peak, float mz, Charge z) const noexcept {
        const Charge shown = spectrum_.charge()[peak];
        const float agreement = shown == 0 ? 0 : shown != z ? -3.0F : z > 1 ? 1.5F : 0;
        const float spread = spectrum_.tolerance_at(mz) * spectrum_.error_spread();
        return agreement - spectrum_.log_density()[peak] - std::abs(spectrum_.mz()[peak] - mz) / spread -
               fast_log(2 * spread);
    }

    const Spectrum& spectrum_;
    RankModel ranks_;
    Mass precursor_;
    Charge charge_;
    const PeakSet& taken_;
    float log_unit_share_;
    std::array<float, Spectrum::max_peaks> gains_{};
};

ChainScorer::Score ChainScorer::score(const AttachedChain& chain, Mass precursor, Charge charge,
                                      const PeakSet& taken) const noexcept {
    constexpr FragmentKinds kinds;
    const Activation activation = spectrum_.activation();
    const bool by_electrons = activation == Activation::etd || activation == Activation::ecd;
    const bool breaks = chain.has_partner && !linker_.stubs.empty() && !by_electrons;
    Tally tally(spectrum_, precursor, charge, taken);
    const auto add = [&](Mass mass, bool linked, float log_weight) {
        if (!linked) return tally.add(mass, log_weight);
        tally.add(mass + chain.attached, log_weight + (breaks              ? kinds.with_partner_if_cleavable
                                                       : chain.has_partner ? kinds.with_partner
                                                                           : 0));
        for (std::size_t i = 0; breaks && i < linker_.stubs.size(); ++i)
            tally.add(mass + linker_.stubs[i], log_weight + kinds.with_stub);
    };
    const auto add_bond = [&](std::size_t bond, Mass prefix, Mass suffix, IonSeries front, IonSeries back) {
        add(prefix + IonChannel{front}.offset(), bond >= chain.last_site,
            by_electrons ? 0 : kinds.n_terminal);
        add(suffix + IonChannel{back}.offset(), bond < chain.first_site, 0);
    };

    Mass whole = 0;
    for (const ResidueCode code : chain.residues) whole += alphabet_[code].mass;
    Mass prefix = 0;
    for (std::size_t bond = 0; bond + 1 < chain.residues.size(); ++bond) {
        prefix += alphabet_[chain.residues[bond]].mass;
        if (bond >= chain.first_site && bond < chain.last_site) continue;
        if (!by_electrons) add_bond(bond, prefix, whole - prefix, IonSeries::b, IonSeries::y);
        if (by_electrons || activation == Activation::ethcd)
            add_bond(bond, prefix, whole - prefix, IonSeries::c, IonSeries::z_dot);
    }
    for (std::size_t i = 0; breaks && i < linker_.stubs.size(); ++i)
        tally.add(whole + water_mass + linker_.stubs[i], kinds.whole_with_stub);
    return tally.result;
}

}  // namespace ionpilot

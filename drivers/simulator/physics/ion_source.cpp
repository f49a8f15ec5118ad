#include "simulator/physics/ion_source.h"

#include <algorithm>
#include <map>

#include "chemistry/averagine.h"
#include "chemistry/mass.h"
#include "chemistry/residue.h"
#include "simulator/sample/chance.h"

namespace ionpilot::simulator {
namespace {

constexpr Charge highest_charge = 7;
constexpr MzRange transmitted{200, 2200};

/// The chance of each charge. The N-terminus and each basic residue may take a proton, less readily the
/// closer they crowd, and a long backbone takes one more.
std::array<double, highest_charge + 1> charge_shares(const Analyte& analyte, Chance& own) {
    std::array<double, highest_charge + 1> shares{};
    if (analyte.chains.empty()) return {0, 1};
    double sites = 0;
    for (const Chain& chain : analyte.chains) {
        sites += 1;
        for (const char letter : chain.sequence) sites += letter == 'H' ? 0.75 : is_basic(letter) ? 0.9 : 0;
    }
    const double mean = 0.62 + 0.45 * sites + analyte.mass / 2300 + own.normal(0, 0.15);
    const double deviation = 0.24 + 0.055 * mean;
    double sum = 0;
    for (Charge charge = 1; charge <= highest_charge; ++charge) {
        const double x = (charge - std::min<double>(mean, highest_charge)) / deviation;
        sum += shares[charge] = std::exp(-x * x / 2);
    }
    for (double& share : shares) share /= sum;
    return shares;
}

/// Averagine's, with the analyte's own sulphur and a few percent more or less carbon.
std::array<float, simulated_isotopes> isotope_shares(const Analyte& analyte, Chance& own) {
    constexpr Mass mass_step = 20;
    thread_local std::map<std::pair<long, long>, IsotopePattern> known;
    long sulphur = 0;
    for (const Chain& chain : analyte.chains)
        sulphur += std::ranges::count(chain.sequence, 'M') + std::ranges::count(chain.sequence, 'C');
    const long steps = std::lround(analyte.mass * own.log_normal(0.05) / mass_step);
    const auto [pattern, is_new] = known.try_emplace({steps, sulphur});
    if (is_new) {
        Composition composition = averagine(static_cast<Mass>(steps) * mass_step);
        composition.sulfur = static_cast<double>(sulphur);
        pattern->second = isotope_pattern(composition);
    }
    std::array<float, simulated_isotopes> shares{};
    std::transform(pattern->second.begin(), pattern->second.begin() + simulated_isotopes, shares.begin(),
                   [](double share) { return static_cast<float>(share); });
    return shares;
}

/// Noise that is 1 on average in square and forgets itself within `period_s`.
double smooth_noise(std::uint64_t seed, RunTime time_s, Seconds period_s) {
    const double position = std::max(time_s, 0.0) / period_s;
    const auto before = static_cast<std::uint64_t>(position);
    const double part = position - static_cast<double>(before);
    return std::sqrt(1 - part) * Chance(seed, before).normal() +
           std::sqrt(part) * Chance(seed, before + 1).normal();
}

}  // namespace

Mz Ion::isotope_mz(std::size_t isotope) const {
    return mono_mz + static_cast<double>(isotope) * averagine_step / charge;
}

IonSource::IonSource(const Sample& sample, const Conditions& conditions, std::uint64_t seed)
    : conditions_(conditions), seed_(seed) {
    // A ten-thousandth of what a narrow window typically holds could not show in it.
    constexpr double least_share_of_flux = 1e-6;
    constexpr double least_flux_ever = 0.05;
    double charges = 0;
    for (const Analyte& analyte : sample.analytes) charges += analyte.charges;
    least_flux_ = std::max(least_flux_ever, least_share_of_flux * charges / (1000 * conditions.gradient_s));

    const Column column(conditions, seed);
    for (std::uint32_t id = 0; id < sample.analytes.size(); ++id) {
        const Analyte& analyte = sample.analytes[id];
        // A background ion is a peak far wider than any run.
        add_ions(sample, id,
                 analyte.kind == AnalyteKind::background ? ElutionPeak{0, 1e6, 1e6}
                                                         : column.elute(analyte, sample.settings.tag));
    }
    std::vector<std::pair<RunTime, std::size_t>> order;
    order.reserve(ions_.size());
    for (const Ion& ion : ions_) order.emplace_back(ion.peak.rises_to(least_height(ion)), order.size());
    std::ranges::sort(order);
    std::vector<Ion> sorted;
    sorted.reserve(ions_.size());
    for (const auto& [appears_s, index] : order) sorted.push_back(ions_[index]);
    ions_ = std::move(sorted);
}

void IonSource::add_ions(const Sample& sample, std::uint32_t id, const ElutionPeak& peak) {
    constexpr Seconds background_charges_are_for_s = 3600;
    const Analyte& analyte = sample.analytes[id];
    Chance own(analyte.identity, 2);
    const auto shares = charge_shares(analyte, own);
    const auto isotopes = isotope_shares(analyte, own);
    const Seconds spread_over_s =
        analyte.kind == AnalyteKind::background ? background_charges_are_for_s : peak.area_s();
    const double apex_flux =
        analyte.charges * Chance(seed_ + 1, analyte.identity).log_normal(0.1) / (1000 * spread_over_s);
    for (Charge charge = 1; charge <= highest_charge; ++charge) {
        const Mz mz = mz_of(analyte.mass, charge);
        // Compact and highly charged ions pass at the more negative voltages, and 1+ ions at hardly any in
        // use.
        const double volts = own.normal(charge == 1 ? -18 : -82 + 0.045 * mz - 3 * (charge - 2), 8);
        if (apex_flux * shares[charge] < 2 * least_flux_ || !transmitted.contains(mz)) continue;
        ions_.push_back({mz, id, charge, static_cast<float>(apex_flux * shares[charge]),
                         static_cast<float>(volts), peak, isotopes});
    }
}

double IonSource::least_height(const Ion& ion) const {
    return least_flux_ / ion.apex_flux;
}

std::span<const Ion* const> IonSource::advance(RunTime time_s) {
    constexpr Seconds horizon_s = 2;
    time_s_ = time_s;
    spray_ = spray_at(time_s);
    if (time_s < present_until_s_) return present_;

    present_until_s_ = time_s + horizon_s;
    const auto has_gone = [&](const Ion* ion) {
        return ion->peak.apex_s < time_s && ion->peak.falls_to(least_height(*ion)) < time_s;
    };
    std::erase_if(present_, has_gone);
    const auto staying = static_cast<std::ptrdiff_t>(present_.size());
    for (; next_ion_ < ions_.size(); ++next_ion_) {
        const Ion& ion = ions_[next_ion_];
        if (ion.peak.rises_to(least_height(ion)) > present_until_s_) break;
        if (!has_gone(&ion)) present_.push_back(&ion);
    }
    const auto lighter = [](const Ion* a, const Ion* b) {
        return std::pair(a->mono_mz, a) < std::pair(b->mono_mz, b);
    };
    std::sort(present_.begin() + staying, present_.end(), lighter);
    std::inplace_merge(present_.begin(), present_.begin() + staying, present_.end(), lighter);
    return present_;
}

double IonSource::flux(const Ion& ion, std::optional<float> faims_volts) const {
    double passed = 1;
    if (faims_volts) {
        const double off = (*faims_volts - ion.best_faims_volts) / 8;
        passed = 0.7 * std::exp(-off * off / 2);
    }
    return ion.apex_flux * ion.peak.height_at(time_s_) * spray_ * passed;
}

double IonSource::spray_at(RunTime time_s) const {
    constexpr Seconds slot_s = 5;
    const auto slot = static_cast<std::uint64_t>(std::max(time_s, 0.0) / slot_s);
    Chance chance(seed_ + 2, slot);
    const bool drops_out = chance.happens(conditions_.drop_outs_per_hour * slot_s / 3600) &&
                           time_s - static_cast<double>(slot) * slot_s < chance.uniform(1, 3);
    const double flicker =
        0.8 * smooth_noise(seed_ + 3, time_s, 0.3) + 0.6 * smooth_noise(seed_ + 4, time_s, 8);
    return (drops_out ? 0.01 : 1) * std::exp(conditions_.spray_flicker * flicker);
}

}  // namespace ionpilot::simulator

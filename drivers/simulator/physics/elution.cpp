#include "simulator/physics/elution.h"

#include <array>
#include <numbers>
#include <string_view>

#include "simulator/sample/chain_chemistry.h"
#include "simulator/sample/chance.h"

namespace ionpilot::simulator {
namespace {

/// Minutes that a residue adds at pH 2 under 1% acetonitrile a minute, after Guo, Mant and Hodges (1986).
double retention_coefficient(char letter) {
    constexpr std::string_view letters = "WFLIMVYCPAETDQSGRNHK";
    constexpr std::array minutes{8.8, 8.1, 8.1, 7.4, 5.5,  5.0,  4.5,  2.6,  2.0,  2.0,
                                 1.1, 0.6, 0.2, 0.0, -0.2, -0.2, -0.6, -0.6, -2.1, -2.1};
    const std::size_t at = letters.find(letter);
    return at == std::string_view::npos ? 0 : minutes.at(at);
}

/// The organic fraction at which ln k, which falls linearly with it, is down to zero.
double eluting_fraction(const Analyte& analyte, IsobaricTag tag, Chance& own) {
    if (analyte.chains.empty()) return own.uniform(0.03, 0.42);
    double sum = analyte.chains.size() == 2 ? 6 : 0;
    for (const Chain& chain : analyte.chains) {
        for (std::size_t i = 0; i < chain.sequence.size(); ++i) {
            // The charged ends shield the residues beside them.
            const bool near_an_end = i < 2 || i + 2 >= chain.sequence.size();
            sum += retention_coefficient(chain.sequence[i]) * (near_an_end ? 0.7 : 1) +
                   4 * tags_at(chain, i, tag);
        }
        if (chain.oxidised != Chain::nowhere) sum -= 5;
        if (chain.phosphorylated != Chain::nowhere) sum += 1.5;
    }
    // A long peptide cannot lay all its residues on the surface, and folding does what no sum foretells.
    return 0.035 + 0.46 * std::tanh(sum / 90) + own.normal(0, 0.016);
}

}  // namespace

double ElutionPeak::height_at(RunTime time_s) const {
    const double x = (time_s - apex_s) / width_s;
    const double slope = width_s / tail_s;
    return std::exp(x < slope ? -x * x / 2 : slope * (slope / 2 - x));
}

Seconds ElutionPeak::area_s() const {
    const double slope = width_s / tail_s;
    return width_s * std::sqrt(std::numbers::pi / 2) * (1 + std::erf(slope / std::numbers::sqrt2)) +
           tail_s * std::exp(-slope * slope / 2);
}

RunTime ElutionPeak::rises_to(double height) const {
    return apex_s - width_s * std::sqrt(-2 * std::log(height));
}

RunTime ElutionPeak::falls_to(double height) const {
    const double slope = width_s / tail_s;
    const double gaussian = std::sqrt(-2 * std::log(height));
    return apex_s + width_s * (gaussian < slope ? gaussian : slope / 2 - std::log(height) / slope);
}

Column::Column(const Conditions& conditions, std::uint64_t seed)
    : conditions_(conditions), seed_(seed), drift_phase_(Chance(seed, 3).uniform(0, 2 * std::numbers::pi)) {}

ElutionPeak Column::elute(const Analyte& analyte, IsobaricTag tag) const {
    constexpr double first_fraction = 0.05;
    constexpr double last_fraction = 0.40;
    Chance own(analyte.identity, 1);
    const double progress =
        (eluting_fraction(analyte, tag, own) - first_fraction) / (last_fraction - first_fraction);
    // A longer gradient separates more, though not in proportion.
    const Seconds usual_width_s = 1.2 + conditions_.gradient_s / 1000;
    const Seconds width_s = usual_width_s * own.log_normal(0.2);
    const Seconds drift_s = std::min(conditions_.retention_drift_s, conditions_.gradient_s / 10) *
                            std::sin(drift_phase_ + std::numbers::pi * progress);
    const Seconds jitter_s = Chance(seed_, analyte.identity).normal(0, 0.4 * usual_width_s);
    return {progress * conditions_.gradient_s + drift_s + jitter_s, width_s,
            width_s * 0.95 * own.log_normal(0.25)};
}

}  // namespace ionpilot::simulator

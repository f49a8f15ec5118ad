#include "simulator/physics/spectrometer.h"

#include <algorithm>

#include "chemistry/mass.h"

namespace ionpilot::simulator {
namespace {

/// A resonantly excited trap cannot hold fragments below this share of the precursor's m/z.
constexpr double low_mass_cut_off = 0.28;

/// What the source sends besides its listed ions, in charges a millisecond for each thomson: clusters,
/// in-source fragments and the many species too scarce to list.
double diffuse_flux(const SampleSettings& sample) {
    return 1.5 + 8 * sample.load;
}

}  // namespace

double quadrupole_transmission(Mz mz, MzRange window) {
    const Mz edge = 0.04 + 0.015 * window.width();
    const auto inside = [&](Mz distance) {
        return distance > 12 * edge ? 1 : 1 / (1 + std::exp(-distance / edge));
    };
    return inside(mz - window.low) * inside(window.high - mz);
}

Spectrometer::Spectrometer(const Sample& sample, const Conditions& conditions, std::uint64_t seed)
    : sample_(sample),
      conditions_(conditions),
      source_(sample, conditions, seed),
      chance_(seed, 4),
      mass_offset_ppm_(chance_.normal(0, conditions.mass_offset_ppm)),
      mass_drift_ppm_(chance_.happens(0.5) ? conditions.mass_drift_ppm : -conditions.mass_drift_ppm) {}

const Acquired& Spectrometer::acquire(const Request& request, const DetectorModel& detector, RunTime time_s) {
    auto present = source_.advance(time_s);
    // The sample is sprayed from acid, which gives no negative ions.
    if (request.polarity == Polarity::negative) present = {};
    packets_.clear();
    acquired_.isolated.clear();
    if (request.level == 1) survey(present, request, detector);
    if (request.level == 2) fragment_window(present, request, detector);
    if (request.level >= 3) fragment_notches(present, request, detector);
    std::ranges::stable_sort(acquired_.isolated, std::greater(), &IsolatedIon::share);

    const Measurement measurement{request.detection.range, request.detection.resolution, acquired_.fill_ms,
                                  mass_offset_ppm_ + mass_drift_ppm_ * time_s / conditions_.gradient_s};
    detect(packets_, detector, measurement, chance_, acquired_.mz, acquired_.intensity);
    return acquired_;
}

/// The instrument's estimate of the flux is a moment old, so it misses its target a little.
double Spectrometer::fill(const Detection& detection, double flux) {
    constexpr double shortest_fill_ms = 0.03;
    const double wanted_ms = detection.agc_target * chance_.log_normal(0.1) / std::max(flux, 1e-9);
    acquired_.fill_ms =
        static_cast<float>(std::min<double>(std::max(wanted_ms, shortest_fill_ms), detection.max_fill_ms));
    return acquired_.fill_ms;
}

void Spectrometer::survey(std::span<const Ion* const> present, const Request& request,
                          const DetectorModel& detector) {
    selected_.clear();
    double total = 0;
    for (const Ion* ion : present) {
        if (!request.detection.range.contains(ion->isotope_mz(1))) continue;
        selected_.push_back({ion, source_.flux(*ion, request.faims_volts) * detector.transmission, 0});
        total += selected_.back().flux;
    }
    const double fill_ms = fill(request.detection, total);
    const double least_charges = detection_limit(detector, request.detection.resolution) / 3;
    for (const auto& [ion, flux, neutrons] : selected_) {
        for (std::size_t isotope = 0; isotope < simulated_isotopes && flux * fill_ms > least_charges;
             ++isotope) {
            const double charges = flux * fill_ms * ion->isotopes[isotope];
            if (charges > least_charges) packets_.push_back({ion->isotope_mz(isotope), charges});
        }
    }
}

double Spectrometer::isolate(std::span<const Ion* const> present, const Request& request) {
    const MzRange window = request.isolation;
    const Mz skirt = 0.4 + 0.1 * window.width();
    // Narrow windows lose ions even at their centre.
    const double efficiency = window.width() / (window.width() + 0.15);
    selected_.clear();
    double total = 0;
    auto next = std::ranges::lower_bound(present, window.low - skirt - 4, {}, &Ion::mono_mz);
    for (; next != present.end() && (*next)->mono_mz < window.high + skirt; ++next) {
        const Ion& ion = **next;
        double passed = 0;
        double neutrons = 0;
        for (std::size_t isotope = 0; isotope < simulated_isotopes; ++isotope) {
            const Mz mz = ion.isotope_mz(isotope);
            if (mz < window.low - skirt || mz > window.high + skirt) continue;
            const double share = ion.isotopes[isotope] * quadrupole_transmission(mz, window);
            passed += share;
            neutrons += share * static_cast<double>(isotope);
        }
        if (passed < 1e-4) continue;
        selected_.push_back(
            {&ion, source_.flux(ion, request.faims_volts) * passed * efficiency, neutrons / passed});
        total += selected_.back().flux;
    }
    return total;
}

void Spectrometer::fragment_window(std::span<const Ion* const> present, const Request& request,
                                   const DetectorModel& detector) {
    const double diffuse = present.empty() ? 0
                                           : diffuse_flux(sample_.settings) * request.isolation.width() *
                                                 (request.faims_volts ? 0.15 : 1);
    const double total = isolate(present, request) + diffuse;
    const double charges_per_flux = fill(request.detection, total * detector.transmission) *
                                    detector.transmission * detector.fragment_transmission;
    const double limit = detection_limit(detector, request.detection.resolution);
    const Mz lowest_mz = request.fragmentation.activation == Activation::cid
                             ? low_mass_cut_off * request.isolation.centre()
                             : 0;
    double unlisted = diffuse;
    for (const Selected& precursor : selected_) {
        // Its strongest fragment would hardly reach the limit, or be lost among the others' in a trap.
        if (precursor.flux * charges_per_flux < 4 * limit || precursor.flux < 0.002 * total) {
            unlisted += precursor.flux;
            continue;
        }
        fragment(sample_, sample_.analytes[precursor.ion->analyte], precursor.ion->charge,
                 request.fragmentation, fragments_);
        add_products(precursor, precursor.flux * charges_per_flux, limit / 12, lowest_mz);
        acquired_.isolated.push_back({precursor.ion, precursor.flux / total});
    }
    add_chemical_noise(unlisted * charges_per_flux, limit, request);
}

/// A fragment inherits the precursor's extra neutrons in proportion to its mass.
void Spectrometer::add_products(const Selected& precursor, double charges, double least_charges,
                                Mz lowest_mz) {
    const Mass whole = sample_.analytes[precursor.ion->analyte].mass;
    for (const Fragment& product : fragments_) {
        if (product.mz < lowest_mz || charges * product.share < least_charges) continue;
        // Reporters are left monoisotopic, as if their channels' impurities had been corrected.
        const double neutrons =
            product.mz < 140 ? 0 : precursor.mean_neutrons * product.mz * product.charge / whole;
        double share = charges * product.share * std::exp(-neutrons);
        for (int isotope = 0; isotope < 4 && (isotope < neutrons || share > least_charges); ++isotope) {
            packets_.push_back({product.mz + isotope * isotope_spacing(product.charge), share});
            share *= neutrons / (isotope + 1);
        }
    }
}

/// Fragments of whatever else was in the window. They have the mass defects of peptides, so they can be
/// mistaken for a wrong peptide's.
void Spectrometer::add_chemical_noise(double charges, double least_charges, const Request& request) {
    constexpr double peptide_mass_per_nucleon = 1.0005;
    const auto peaks = static_cast<int>(std::min(charges / least_charges / 0.6, 700.0));
    for (int i = 0; i < peaks; ++i) {
        const double place = chance_.uniform();
        const Mz nominal =
            std::round(110 + place * std::sqrt(place) * (1.7 * request.isolation.centre() - 110));
        const Mz mz = nominal * peptide_mass_per_nucleon + chance_.normal(0.02, 0.02 + 0.00003 * nominal);
        packets_.push_back({mz, 0.6 * charges / peaks * chance_.log_normal(1)});
    }
}

/// Everything that falls into a notch is fragmented again, whichever precursor it came from. Its reporters
/// mix with the target's, which is the interference that remains.
void Spectrometer::fragment_notches(std::span<const Ion* const> present, const Request& request,
                                    const DetectorModel& detector) {
    constexpr double survives_first_stage = 0.6;
    const double isolated = isolate(present, request);
    ChannelShares tagged{};
    double total = 0;
    for (const Selected& precursor : selected_) {
        if (precursor.flux < 0.002 * isolated) continue;
        const Analyte& analyte = sample_.analytes[precursor.ion->analyte];
        fragment(sample_, analyte, precursor.ion->charge, request.fragmentation, fragments_);
        double flux = 0;
        double tagged_flux = 0;
        for (const Fragment& product : fragments_) {
            if (std::ranges::none_of(request.notches,
                                     [&](MzRange notch) { return notch.contains(product.mz); }))
                continue;
            const double passed =
                precursor.flux * product.share * survives_first_stage * detector.transmission;
            flux += passed;
            tagged_flux += product.tags > 0 ? passed : 0;
        }
        for (std::size_t i = 0; i < tagged.size() && tagged_flux > 0; ++i) {
            tagged[i] +=
                static_cast<float>(tagged_flux) * sample_.channels[analyte.chains.front().protein][i];
        }
        if (flux > 0) acquired_.isolated.push_back({precursor.ion, flux});
        total += flux;
    }
    // The diffuse signal is tagged too, and alike in every channel.
    double notch_width = 0;
    for (const MzRange notch : request.notches) notch_width += notch.width();
    const double diffuse = present.empty()
                               ? 0
                               : diffuse_flux(sample_.settings) * request.isolation.width() *
                                     survives_first_stage * detector.transmission * notch_width / 900;
    total += diffuse;
    for (IsolatedIon& ion : acquired_.isolated) ion.share /= total;

    const auto& energies = request.notch_fragmentation.energies;
    const double yield = reporter_yield(energies.empty() ? 55 : energies.back());
    const double charges_per_flux = fill(request.detection, total) * detector.fragment_transmission;
    const auto channels = reporter_channels(sample_.settings.tag);
    for (std::size_t i = 0; i < channels.size(); ++i) {
        packets_.push_back({channels[i].mz, (tagged[i] + diffuse / static_cast<double>(channels.size())) *
                                                yield * charges_per_flux});
    }
    add_chemical_noise(total * (1 - yield) * charges_per_flux / 4,
                       5 * detection_limit(detector, request.detection.resolution), request);
}

}  // namespace ionpilot::simulator

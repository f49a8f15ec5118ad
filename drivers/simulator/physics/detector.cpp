#include "simulator/physics/detector.h"

#include <algorithm>

namespace ionpilot::simulator {
namespace {

/// Sorted packets closer than a peak's width become one, at their centre of charge.
void merge_unresolved(std::vector<Packet>& packets, const DetectorModel& detector, double resolution) {
    std::size_t kept = 0;
    for (const Packet packet : packets) {
        if (kept == 0 || packet.mz - packets[kept - 1].mz > peak_width_at(packet.mz, detector, resolution)) {
            packets[kept++] = packet;
            continue;
        }
        Packet& peak = packets[kept - 1];
        peak.charges += packet.charges;
        peak.mz += (packet.mz - peak.mz) * packet.charges / peak.charges;
    }
    packets.resize(kept);
}

}  // namespace

double detection_limit(const DetectorModel& detector, double resolution) {
    return detector.least_charges *
           (detector.analyser == Analyser::orbitrap ? std::sqrt(60'000 / resolution) : 1);
}

Mz peak_width_at(Mz mz, const DetectorModel& detector, double resolution) {
    if (detector.peak_width > 0) return detector.peak_width;
    return mz / resolution * (detector.analyser == Analyser::orbitrap ? std::sqrt(mz / 200) : 1);
}

void detect(std::vector<Packet>& packets, const DetectorModel& detector, const Measurement& measurement,
            Chance& chance, std::vector<Mz>& mz, std::vector<float>& intensity) {
    const double limit = detection_limit(detector, measurement.resolution);
    std::size_t kept = 0;
    double highest = 0;
    for (const Packet packet : packets) {
        // So faint a packet would reach the limit once in many thousand scans.
        if (packet.charges < limit / 12 || !measurement.range.contains(packet.mz)) continue;
        const double charges = chance.poisson(packet.charges);
        if (charges > limit / 3) packets[kept++] = {packet.mz, charges};
        highest = std::max(highest, charges);
    }
    packets.resize(kept);
    const double floor = std::max(limit, highest / detector.dynamic_range);
    for (auto left = static_cast<int>(chance.poisson(detector.noise_peaks)); left > 0; --left) {
        const double place = chance.uniform();
        packets.push_back({measurement.range.low + place * place * measurement.range.width(),
                           floor * chance.uniform(1, 1.6)});
    }
    std::ranges::sort(packets, {}, &Packet::mz);
    merge_unresolved(packets, detector, measurement.resolution);

    mz.clear();
    intensity.clear();
    for (const Packet& peak : packets) {
        const double height = peak.charges + chance.normal(0, floor / 5);
        if (height < floor) continue;
        // A centroid is as uncertain as the peak is wide and close to the noise.
        const double blur = peak_width_at(peak.mz, detector, measurement.resolution) *
                            (detector.peak_width > 0 ? 0.25 : 0.075) * std::sqrt(floor / height);
        const double bias = peak.mz * 1e-6 * detector.mass_error_ppm;
        const Mz measured = peak.mz * (1 + 1e-6 * measurement.mass_offset_ppm) +
                            chance.normal(0, std::sqrt(blur * blur + bias * bias));
        if (!mz.empty() && measured <= mz.back()) continue;
        mz.push_back(measured);
        intensity.push_back(static_cast<float>(1000 * height / measurement.fill_ms));
    }
}

}  // namespace ionpilot::simulator

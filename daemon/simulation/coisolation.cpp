#include "simulation/coisolation.h"

#include <algorithm>
#include <cstddef>

namespace ionpilot {

Coisolation::Coisolation(std::span<const simulator::Ion> ions, std::span<const simulator::Analyte> analytes) {
    for (const simulator::Ion& ion : ions) {
        if (ion.apex_flux <= least_flux || analytes[ion.analyte].chains.empty()) continue;
        const auto isotope =
            static_cast<std::size_t>(std::ranges::max_element(ion.isotopes) - ion.isotopes.begin());
        const double height = least_flux / ion.apex_flux;
        precursors_.push_back(
            {ion.isotope_mz(isotope), ion.peak.rises_to(height), ion.peak.falls_to(height)});
    }
    std::ranges::sort(precursors_, {}, &Presence::mz);
}

void Coisolation::add(const ScanHeader& scan) {
    if (scan.level != 2) return;
    const MzRange window = scan.precursors.front().isolation;
    const auto first = std::ranges::lower_bound(precursors_, window.low, {}, &Presence::mz);
    const auto last = std::ranges::lower_bound(precursors_, window.high, {}, &Presence::mz);
    const auto inside = static_cast<std::uint64_t>(std::count_if(first, last, [&](const Presence& each) {
        return each.from_s <= scan.time_s && scan.time_s <= each.to_s;
    }));
    isolated_ += inside;
    companions_ += inside * inside - inside;
}

std::optional<double> Coisolation::mean_companions() const {
    if (isolated_ == 0) return std::nullopt;
    return static_cast<double>(companions_) / static_cast<double>(isolated_);
}

}  // namespace ionpilot

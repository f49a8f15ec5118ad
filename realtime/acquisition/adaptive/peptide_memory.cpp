#include "acquisition/adaptive/peptide_memory.h"

#include <cmath>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

/// Hundreds of peptides are excluded at once, so a wider reach would catch many others by chance.
constexpr ExclusionReach any_charge_of_it{Tolerance::ppm(7), Tolerance::ppm(7), 0, true};

/// An identified peptide's other charges are caught within this time, and stay finished while they last.
constexpr Seconds time_to_catch_other_charges_s = 25;

}  // namespace

PeptideMemory::PeptideMemory(const AdaptiveSettings& settings)
    : settings_(settings),
      earlier_by_mass_(settings.known_peptides.size(), 0.05),
      identified_(20'000, any_charge_of_it),
      held_(std::size_t{2} * max_top_n, any_charge_of_it) {
    for (std::uint32_t slot = 0; slot < settings.known_peptides.size(); ++slot)
        earlier_by_mass_.insert(slot, settings.known_peptides[slot].mass);
}

void PeptideMemory::advance(RunTime now) noexcept {
    identified_.release(now);
    held_.release(now);
}

bool PeptideMemory::add(const Finding& finding) noexcept {
    const std::optional<Match>& match = finding.identification.match;
    if (!finding.identification.accepted || !match) return false;
    const bool is_new = !identified_.contains(match->precursor_mz, match->charge);
    if (settings_.exclude_identified)
        identified_.exclude(match->precursor_mz, match->charge, finding.now + time_to_catch_other_charges_s);
    if (proteins_) proteins_->add(*match, finding.model);
    return is_new;
}

void PeptideMemory::hold(Mz mono_mz, Charge charge, RunTime until) noexcept {
    if (proteins_ && settings_.exclude_identified) held_.exclude(mono_mz, charge, until);
}

bool PeptideMemory::is_spent(const Envelope& envelope, RunTime time_s) const noexcept {
    const Mass mass = neutral_mass(envelope.mono_mz, envelope.charge);
    return identified_.contains(envelope.mono_mz, envelope.charge) || was_identified_earlier(mass, time_s) ||
           (proteins_ && settings_.close_out_peptides > 0 &&
            proteins_->closes_out(mass, time_s, settings_.close_out_peptides));
}

float PeptideMemory::expectation(const Envelope& envelope, RunTime time_s) const noexcept {
    if (!proteins_ || !settings_.expect_peptides) return 0;
    return proteins_->expectation(neutral_mass(envelope.mono_mz, envelope.charge), time_s);
}

bool PeptideMemory::was_identified_earlier(Mass mass, RunTime time_s) const noexcept {
    const Mass reach = Tolerance::ppm(10).at(mass);
    return earlier_by_mass_.any_of(mass - reach, mass + reach, [&](std::uint32_t slot) {
        return std::abs(settings_.known_peptides[slot].time_s - time_s) <= settings_.known_reach_s;
    });
}

}  // namespace ionpilot

#include "formats/mzml_precursors.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "formats/fields.h"

namespace ionpilot {
namespace {

std::size_t spectrum_key(std::string_view id) noexcept {
    return id.empty() ? 0 : std::hash<std::string_view>{}(id);
}

Activation activation_of(Term term) noexcept {
    switch (term) {
        case Term::cid:
        case Term::low_energy_cid:
        case Term::trap_type_cid:
            return Activation::cid;
        case Term::beam_type_cid:
        case Term::higher_energy_beam_type_cid:
        case Term::supplemental_beam_type_cid:
            return Activation::hcd;
        case Term::ecd:
        case Term::electron_activated_dissociation:
            return Activation::ecd;
        case Term::etd:
        case Term::etcid:
            return Activation::etd;
        case Term::ethcd:
            return Activation::ethcd;
        default:
            return Activation::unknown;
    }
}

}  // namespace

void MzmlPrecursors::begin_precursor(std::string_view parent_id, ScanDraft& draft) {
    if (stated_.size() == max_precursors_per_scan) return draft.reject(too_many_precursors);
    stated_.push_back({.parent_key = spectrum_key(parent_id)});
}

void MzmlPrecursors::begin_selected_ion() noexcept {
    if (!stated_.empty()) ++stated_.back().selected_ions;
}

void MzmlPrecursors::read(const Param& param, ScanDraft& draft) {
    if (stated_.empty()) return;
    Stated& stated = stated_.back();
    const auto value = [&] { return stated_number(param.value, draft); };
    switch (param.term) {
        case Term::ms_level:
            stated.stage = fields::whole_number(param.value, 1, max_stated_level).value_or(0);
            break;
        case Term::isolation_target:
            stated.target = value();
            break;
        case Term::isolation_lower_offset:
            stated.lower_offset = std::abs(value());
            break;
        case Term::isolation_upper_offset:
            stated.upper_offset = std::abs(value());
            break;
        case Term::isolation_lower_limit:
            stated.limits.low = value();
            break;
        case Term::isolation_upper_limit:
            stated.limits.high = value();
            break;
        case Term::collision_energy:
            stated.collision_energy = setting_number(param.value);
            break;
        case Term::normalized_collision_energy:
            stated.normalised_energy = setting_number(param.value);
            break;
        case Term::supplemental_collision_energy:
            stated.supplemental_energy = setting_number(param.value);
            break;
        default:
            stated.activation = combined_activation(stated.activation, activation_of(param.term));
            if (stated.selected_ions <= 1) stated.read_selected_ion(param, draft);
    }
}

void MzmlPrecursors::Stated::read_selected_ion(const Param& param, ScanDraft& draft) {
    if (param.term == Term::selected_ion_mz || param.term == Term::mz) {
        selected_mz = stated_number(param.value, draft);
    } else if (param.term == Term::charge_state) {
        charge = stated_charge(param.value);
    } else if (param.term == Term::possible_charge_state && !possible_charges.full()) {
        possible_charges.push_back(stated_charge(param.value));
    }
}

Precursor MzmlPrecursors::Stated::precursor() const noexcept {
    const Mz centre = target > 0 ? target : selected_mz > 0 ? selected_mz : limits.centre();
    return {.mz = selected_mz > 0 ? selected_mz : centre,
            .charge = charge,
            .isolation = limits.empty() ? MzRange{centre - lower_offset, centre + upper_offset} : limits,
            .stage = static_cast<std::uint8_t>(stage)};
}

float MzmlPrecursors::Stated::energy() const noexcept {
    // Converters write the reaction time of ETD as its collision energy.
    if (activation == Activation::etd || activation == Activation::ethcd) return supplemental_energy;
    return normalised_energy > 0 ? normalised_energy : std::abs(collision_energy);
}

void MzmlPrecursors::finish_spectrum(const ScanFilter& filter, ScanDraft& draft) {
    const ScanHeader& header = draft.scan.header;
    if (header.level > 1) describe(filter, draft);
    RecentScan& recent = recent_[scans_++ % recent_.size()];
    recent = {spectrum_key(draft.scan.id), header.level};
    if (!header.precursors.empty() && header.precursors[0].stage == 1)
        recent.first_stage = header.precursors[0];
}

void MzmlPrecursors::describe(const ScanFilter& filter, ScanDraft& draft) {
    ScanHeader& header = draft.scan.header;
    for (Stated& stated : stated_) stated.stage = stage_of(stated, filter, header.level);
    std::ranges::stable_sort(stated_, {}, &Stated::stage);

    const bool has_first_stage = !stated_.empty() && stated_[0].stage == 1 && stated_[0].precursor().mz > 0;
    if (!has_first_stage) supply_first_stage(filter, draft);
    for (const Stated& stated : stated_) {
        const bool first = header.precursors.empty();
        draft.add_precursor(stated.precursor());
        if (first && stated.charge == 0) draft.set_charges(stated.possible_charges);
        if (stated.stage == stated_.back().stage) {
            header.activation = combined_activation(header.activation, stated.activation);
            if (header.energy == 0) header.energy = stated.energy();
        }
    }
}

void MzmlPrecursors::supply_first_stage(const ScanFilter& filter, ScanDraft& draft) const {
    const RecentScan* parent = stated_.empty() ? nullptr : parent_of(stated_.front());
    if (parent != nullptr && parent->first_stage) {
        draft.add_precursor(*parent->first_stage);
    } else if (!filter.isolated.empty()) {
        draft.add_precursor({.mz = filter.isolated.front()});
    }
}

int MzmlPrecursors::stage_of(const Stated& stated, const ScanFilter& filter, int level) const noexcept {
    const int last = level - 1;
    if (last == 1) return 1;
    if (stated.stage > 0) return std::min(stated.stage, last);
    const Mz isolated = stated.target > 0 ? stated.target : stated.selected_mz;
    for (int stage = last; stage > 0; --stage) {
        if (filter.isolates(stage, isolated)) return stage;
    }
    if (const RecentScan* parent = parent_of(stated)) return std::min(parent->level, last);
    // With nothing else to go by, the order is ProteoWizard's: the last stage first.
    return stated.parent_key == stated_.front().parent_key ? last : 1;
}

const MzmlPrecursors::RecentScan* MzmlPrecursors::parent_of(const Stated& stated) const noexcept {
    if (stated.parent_key == 0) return nullptr;
    const auto* found = std::ranges::find(recent_, stated.parent_key, &RecentScan::key);
    return found != recent_.end() ? found : nullptr;
}

}  // namespace ionpilot

#include "export/precursor_correction.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace ionpilot {
namespace {

constexpr std::size_t remembered_surveys = 16;
constexpr std::size_t remembered_parents = 512;

/// Further apart than two measurements of one ion are, and closer than any two isotopes.
constexpr Mz same_ion_mz = 0.02;

bool share_an_ion_path(const ScanHeader& a, const ScanHeader& b) noexcept {
    const bool polarity_fits =
        a.polarity == b.polarity || a.polarity == Polarity::unknown || b.polarity == Polarity::unknown;
    return polarity_fits && a.faims_volts == b.faims_volts;
}

template <typename Item>
void remember_latest(std::deque<Item>& latest, Item item, std::size_t most) {
    latest.push_front(std::move(item));
    if (latest.size() > most) latest.pop_back();
}

}  // namespace

ScanOrigin PrecursorCorrector::correct(WalkedScan& scan) {
    ScanHeader& header = scan.header;
    if (header.level == 1) {
        analyser_.analyse(scan.view());
        remember_latest(surveys_, {scan.name.id, header}, remembered_surveys);
    }
    if (header.level == 1 || header.precursors.empty()) return {};

    ScanOrigin origin{.survey_id = survey_before(header)};
    std::optional<PrecursorCall> call;
    if (header.level == 2) {
        call = call_for(scan);
        remember_latest(parents_, {scan.name.id, header, call, origin.survey_id}, remembered_parents);
    } else if (const EarlierScan* parent = parent_of(header)) {
        call = parent->call;
        origin = {parent->survey_id, {}, parent->id, parent->recorded.activation, parent->recorded.energy};
    }
    if (!call) return origin;

    Precursor& precursor = header.precursors.front();
    if (header.level == 2)
        changed_ += call->charge != precursor.charge || std::abs(call->mono_mz - precursor.mz) > same_ion_mz;
    origin.recorded = precursor;
    precursor.mz = call->mono_mz;
    precursor.charge = call->charge;
    header.possible_charges.clear();
    return origin;
}

std::optional<PrecursorCall> PrecursorCorrector::call_for(const WalkedScan& ms2) {
    if (recogniser_.is_dia(ms2.header)) {
        ++dia_scans_;
        return std::nullopt;
    }
    if (ms2.matched != nullptr) {
        const PsmRow& match = ms2.matched->rows.front();
        // The table has five decimals, which must not replace more.
        const Mz recorded_mz = ms2.header.precursors.front().mz;
        return PrecursorCall{
            std::abs(match.precursor_mz - recorded_mz) < 1e-5 ? recorded_mz : match.precursor_mz,
            match.charge};
    }
    const PrecursorCalls calls = analyser_.call_precursors(ms2.header);
    return !calls.empty() && calls.front().targeted ? std::optional(calls.front()) : std::nullopt;
}

std::string PrecursorCorrector::survey_before(const ScanHeader& scan) const {
    for (const EarlierScan& survey : surveys_) {
        const MzRange range = survey.recorded.range;
        if (share_an_ion_path(survey.recorded, scan) &&
            (range.empty() || range.contains(scan.precursors.front().mz)))
            return survey.id;
    }
    return {};
}

const PrecursorCorrector::EarlierScan* PrecursorCorrector::parent_of(const ScanHeader& scan) const noexcept {
    const Precursor& first = scan.precursors.front();
    if (first.stage != 1) return nullptr;
    for (const EarlierScan& parent : parents_) {
        const Precursor& isolated = parent.recorded.precursors.front();
        const bool same_window = !first.isolation.empty() && std::abs(isolated.isolation.centre() -
                                                                      first.isolation.centre()) < same_ion_mz;
        if (share_an_ion_path(parent.recorded, scan) &&
            (same_window || std::abs(isolated.mz - first.mz) < same_ion_mz))
            return &parent;
    }
    return nullptr;
}

std::vector<MatchedSpectrum> trusted_matches(const std::filesystem::path& folder, const Method& method) {
    const std::filesystem::path table = folder / "psms.tsv";
    if (!std::filesystem::exists(table)) return {};
    std::vector<MatchedSpectrum> trusted = read_matched_spectra(table, [&](const PsmRow& row) {
        return row.rank == 1 && row.q_value <= method.fdr.threshold &&
               row.features[Feature::unseen_precursor] == 0;
    });
    for (const char* links : {"crosslinks.tsv", "monolinks.tsv"}) {
        if (std::filesystem::exists(folder / links))
            std::ranges::move(read_linked_spectra(folder / links, method.fdr.threshold),
                              std::back_inserter(trusted));
    }
    return trusted;
}

}  // namespace ionpilot

#include "acquisition/sps/sps.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "acquisition/request_patterns.h"
#include "acquisition/sps/notches.h"
#include "base/random.h"
#include "survey/centroider.h"

namespace ionpilot {
namespace {

struct SpsPeptide {
    std::uint64_t sequence_key = 0;
    ProteinSetId proteins = 0;
};

/// Which peptides have had their MS3 scan, and how many for each set of proteins.
class SpsCloseOut {
public:
    SpsCloseOut(int enough, std::size_t protein_sets)
        : enough_(enough), measured_(peptide_slots), counts_(protein_sets) {}

    [[nodiscard]] bool passes_over(SpsPeptide peptide) const noexcept {
        return counts_[peptide.proteins] >= enough_ || measured_[slot_of(peptide)] == peptide.sequence_key;
    }
    void note_measured(SpsPeptide peptide) noexcept {
        if (passes_over(peptide)) return;
        measured_[slot_of(peptide)] = peptide.sequence_key;
        ++counts_[peptide.proteins];
    }

private:
    /// A peptide that loses its slot to another may be measured, and counted, once more.
    static constexpr std::size_t peptide_slots = 1 << 19;

    static std::size_t slot_of(SpsPeptide peptide) noexcept {
        return mix_bits(peptide.sequence_key) % peptide_slots;
    }

    int enough_;
    std::vector<std::uint64_t> measured_;
    std::vector<std::uint8_t> counts_;
};

Request sps_pattern(const AcquisitionSettings& settings) {
    AcquisitionSettings last_stage = settings;
    last_stage.ms2 = settings.sps.ms3;
    last_stage.fragmentation = settings.sps.fragmentation;
    Request pattern = fragment_pattern(last_stage);
    pattern.level = 3;
    pattern.notch_fragmentation = pattern.fragmentation;
    pattern.fragmentation = fragment_pattern(settings).fragmentation;
    return pattern;
}

/// The share of the isolation window of the envelope that was matched, which the search may have read one
/// isotope off. It is 0 when the survey scans show no such envelope.
float share_of_match(const Match& match, const PrecursorCalls& calls) {
    const auto* const call = std::ranges::find_if(calls, [&](const PrecursorCall& each) {
        const double isotopes = (each.mono_mz - match.precursor_mz) / isotope_spacing(match.charge);
        return each.charge == match.charge && std::abs(isotopes - std::round(isotopes)) < 0.05;
    });
    return call == calls.end() ? 0 : call->share;
}

class Sps final : public Strategy {
public:
    Sps(const AcquisitionSettings& settings, const Capabilities& instrument)
        : settings_(settings.sps),
          pattern_(sps_pattern(settings)),
          usual_width_(settings.dda.isolation_width),
          picker_(settings_, settings.reporters.tag, instrument),
          parents_(remembered_scans),
          waiting_(most_waiting) {}

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return most_waiting; }

    [[nodiscard]] std::vector<Request> needs() const override {
        const Mz centre = settings_.notch_range.centre();
        Request request = Wish{&pattern_, MzRange::around(centre, usual_width_)}.request();
        for (int i = 0; i < settings_.notches; ++i)
            request.notches.push_back(MzRange::around(centre, settings_.notch_width));
        return {request};
    }

    [[nodiscard]] bool is_steered_by_search() const noexcept override {
        return settings_.trigger == SpsTrigger::match;
    }

    void use_index(const PeptideIndex& index) override {
        alphabet_ = &index.alphabet();
        if (settings_.close_out) close_out_.emplace(*settings_.close_out, index.protein_set_count());
    }

    void on_fragments(const Fragments& fragments, WishList& wishes) noexcept override {
        if (fragments.scan.header.precursors.front().isolation.width() > widest_window) return;
        const Parent& parent = remember(fragments);
        if (settings_.trigger != SpsTrigger::every_scan) return;
        const Notches notches = picker_.most_intense(parent.source);
        if (notches.empty()) return;
        const float purity = parent.calls.empty() ? 0 : parent.calls.front().share;
        propose(parent, notches, {.reason = "sps-every-scan", .purity = purity}, std::nullopt, wishes);
    }

    void on_finding(const Finding& finding, WishList& wishes) noexcept override {
        const Identification& found = finding.identification;
        if (settings_.trigger != SpsTrigger::match || !found.accepted || !found.match || alphabet_ == nullptr)
            return;
        if (found.rank > 1) return;
        const Parent& parent = parents_[found.sequence % remembered_scans];
        if (parent.header.sequence != found.sequence || parent.expires_s < finding.now) return;

        const Match& match = *found.match;
        const SpsPeptide peptide{match.sequence_key, match.protein_set};
        if (close_out_ && close_out_->passes_over(peptide)) return;
        const float purity = share_of_match(match, parent.calls);
        if (purity < settings_.min_precursor_purity) return;
        const Notches notches = picker_.matched(parent.source, match, *alphabet_);
        if (std::ssize(notches) < settings_.min_notches) return;
        propose(parent, notches, {.reason = "sps-match", .purity = purity}, peptide, wishes);
    }

    void on_sent(const Wish& wish, RequestId /*id*/, RunTime /*now*/) noexcept override {
        const std::optional<SpsPeptide>& peptide = waiting_[wish.token].peptide;
        if (close_out_ && peptide) close_out_->note_measured(*peptide);
    }

private:
    /// A match that comes this many scans late is too late.
    static constexpr std::size_t remembered_scans = 256;
    /// While this many MS3 scans wait, no more are wished for.
    static constexpr std::size_t most_waiting = 64;
    /// Wider windows hold too many peptides for reporters to mean anything.
    static constexpr Mz widest_window = 5;
    /// Ahead of new precursors, since the peptide is eluting.
    static constexpr int priority = 10;

    /// An MS2 scan that may yet be followed up.
    struct Parent {
        ScanHeader header;
        PrecursorCalls calls;
        RunTime expires_s = 0;
        NotchSource source;
    };

    /// What a wish points to.
    struct Waiting {
        Request pattern;
        std::optional<SpsPeptide> peptide;
    };

    const Parent& remember(const Fragments& fragments) noexcept {
        const Scan& scan = fragments.scan;
        Parent& parent = parents_[scan.header.sequence % remembered_scans];
        parent.header = scan.header;
        parent.calls = fragments.calls;
        parent.expires_s = fragments.now + settings_.max_age_s;
        Precursor& precursor = parent.header.precursors.front();
        if (precursor.mz == 0) precursor.mz = precursor.isolation.centre();
        if (precursor.isolation.empty()) precursor.isolation = MzRange::around(precursor.mz, usual_width_);
        parent.source.precursor_mz = precursor.mz;
        parent.source.activation = pattern_.fragmentation.activation;
        parent.source.keep_strongest(scan.header.profile ? centroider_.centroid(scan.peaks) : scan.peaks);
        return parent;
    }

    /// Wishes leave in the order in which they came, so a place in the ring is free by the time it is reused.
    void propose(const Parent& parent, const Notches& notches, Motive motive,
                 std::optional<SpsPeptide> peptide, WishList& wishes) noexcept {
        const Precursor& precursor = parent.header.precursors.front();
        if (wishes.full() || precursor.mz == 0) return;
        const auto place = static_cast<std::uint32_t>(proposed_++ % most_waiting);
        Waiting& waiting = waiting_[place];
        waiting = {pattern_, peptide};
        waiting.pattern.notches = notches;
        if (parent.header.faims_volts) waiting.pattern.faims_volts = parent.header.faims_volts;
        motive.mono_mz = precursor.mz;
        motive.charge = precursor.charge;
        wishes.propose({.pattern = &waiting.pattern,
                        .isolation = precursor.isolation,
                        .motive = motive,
                        .priority = priority,
                        .expires_s = parent.expires_s,
                        .exclusion = Exclusion::ignored,
                        .token = place});
    }

    SpsSettings settings_;
    Request pattern_;
    Mz usual_width_;
    NotchPicker picker_;
    Centroider centroider_;
    const Alphabet* alphabet_ = nullptr;
    std::optional<SpsCloseOut> close_out_;
    std::vector<Parent> parents_;
    std::vector<Waiting> waiting_;
    std::size_t proposed_ = 0;
};

}  // namespace

std::unique_ptr<Strategy> make_sps(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::make_unique<Sps>(settings, instrument);
}

}  // namespace ionpilot

#include "acquisition/rules/follow_up.h"

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

#include "acquisition/request_patterns.h"

namespace ionpilot {
namespace {

class FollowUp final : public Strategy {
public:
    FollowUp(const AcquisitionSettings& settings, const Capabilities& instrument)
        : settings_(settings.follow_up),
          executes_(instrument.executes_requests),
          usual_width_(settings.dda.isolation_width),
          reach_(instrument.isolation_range.empty() ? MzRange{400, 1200} : instrument.isolation_range),
          patterns_(most_waiting, pattern_for(settings)) {}

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return most_waiting; }

    [[nodiscard]] std::vector<Request> needs() const override {
        return {Wish{patterns_.data(), MzRange::around(reach_.centre(), usual_width_)}.request()};
    }

    void on_fragments(const Fragments& fragments, WishList& wishes) noexcept override {
        if (wishes.full() || may_be_a_follow_up(fragments)) return;
        const ScanHeader& header = fragments.scan.header;
        const Precursor precursor = precursor_of(fragments);
        if (precursor.charge == 0 || precursor.mz == 0) return;
        const std::string_view reason = trigger_in(fragments.scan, precursor);
        if (reason.empty()) return;

        Request& pattern = patterns_[proposed_++ % most_waiting];
        if (header.polarity != Polarity::unknown) pattern.polarity = header.polarity;
        if (!executes_) pattern.faims_volts = header.faims_volts;
        wishes.propose({.pattern = &pattern,
                        .isolation = precursor.isolation,
                        .motive = {.reason = reason, .mono_mz = precursor.mz, .charge = precursor.charge},
                        .priority = priority,
                        .expires_s = fragments.now + settings_.max_age_s,
                        .exclusion = Exclusion::ignored});
    }

private:
    static constexpr std::size_t most_waiting = 64;  ///< A trigger beyond these is passed over.
    static constexpr int priority = 10;              ///< Its precursor is known to matter, and is eluting.
    static constexpr std::string_view loss_reason = "neutral-loss";
    static constexpr std::string_view ion_reason = "diagnostic-ion";

    static Request pattern_for(AcquisitionSettings settings) {
        settings.fragmentation = settings.follow_up.fragmentation;
        settings.ms2.agc_target = settings.follow_up.agc_target;
        settings.ms2.max_fill_ms = settings.follow_up.max_fill_ms;
        return fragment_pattern(settings);
    }

    /// An answer that comes late, twice or without its id has no known reason, and could be one.
    [[nodiscard]] bool may_be_a_follow_up(const Fragments& fragments) const noexcept {
        const std::string_view reason = fragments.reason;
        return executes_ && (reason.empty() || reason == loss_reason || reason == ion_reason);
    }

    /// Its charge stays unknown for a window that aims at no one ion.
    [[nodiscard]] Precursor precursor_of(const Fragments& fragments) const noexcept {
        Precursor precursor = fragments.scan.header.precursors.front();
        if (precursor.isolation.empty()) precursor.isolation = MzRange::around(precursor.mz, usual_width_);
        const bool called = !fragments.calls.empty() && fragments.calls.front().targeted;
        if (precursor.charge == 0 && called && precursor.isolation.width() <= widest_dda_window) {
            precursor.mz = fragments.calls.front().mono_mz;
            precursor.charge = fragments.calls.front().charge;
        }
        return precursor;
    }

    /// The reason for a follow-up; empty when there is none.
    [[nodiscard]] std::string_view trigger_in(const Scan& scan, const Precursor& precursor) const noexcept {
        const auto intensities = scan.peaks.intensity;
        for (const Mass loss : settings_.neutral_losses) {
            const float height = height_at(precursor.mz - loss / precursor.charge, scan);
            const auto is_higher = [&](float other) { return other > height; };
            if (height > 0 && std::ranges::count_if(intensities, is_higher) < settings_.loss_rank) {
                return loss_reason;
            }
        }
        for (const Mz ion : settings_.diagnostic_ions) {
            const float height = height_at(ion, scan);
            if (height > 0 && height >= settings_.min_ion_height * std::ranges::max(intensities)) {
                return ion_reason;
            }
        }
        return {};
    }

    /// Of the most intense peak within tolerance; 0 without one.
    [[nodiscard]] float height_at(Mz mz, const Scan& scan) const noexcept {
        const bool trap = scan.header.analyser == Analyser::ion_trap;
        const Mz reach =
            settings_.tolerance.value_or(trap ? Tolerance::dalton(0.4) : Tolerance::ppm(20)).at(mz);
        const Peaks& peaks = scan.peaks;
        float height = 0;
        auto peak =
            static_cast<std::size_t>(std::ranges::lower_bound(peaks.mz, mz - reach) - peaks.mz.begin());
        for (; peak < peaks.size() && peaks.mz[peak] <= mz + reach; ++peak) {
            height = std::max(height, peaks.intensity[peak]);
        }
        return height;
    }

    FollowUpSettings settings_;
    bool executes_;
    Mz usual_width_;
    MzRange reach_;
    std::vector<Request> patterns_;  ///< A ring, with one for each wish that may wait.
    std::size_t proposed_ = 0;
};

}  // namespace

std::unique_ptr<Strategy> make_follow_up(const AcquisitionSettings& settings,
                                         const Capabilities& instrument) {
    return std::make_unique<FollowUp>(settings, instrument);
}

}  // namespace ionpilot

#include "acquisition/rules/doublets.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include "acquisition/request_limits.h"
#include "acquisition/request_patterns.h"
#include "chemistry/mass.h"

namespace ionpilot {
namespace {

class Doublets final : public Strategy {
public:
    Doublets(const AcquisitionSettings& settings, const Capabilities& instrument)
        : instrument_(instrument),
          settings_(settings.sps),
          stubs_(settings.crosslink.linker().stubs),
          most_(static_cast<std::size_t>(settings.crosslink.doublets)),
          pattern_(fragment_pattern(settings)) {
        pattern_.level = 3;
        pattern_.detection = settings_.ms3;
        pattern_.notch_fragmentation = settings_.fragmentation;
    }

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return patterns_.size(); }
    [[nodiscard]] std::vector<Request> needs() const override { return {}; }

    [[nodiscard]] std::vector<Request> wants() const override {
        if (stubs_.empty() || most_ == 0) return {};
        const MzRange window = MzRange::around(settings_.notch_range.centre(), settings_.notch_width);
        Request request = Wish{&pattern_, window}.request();
        request.notches = {window};
        return {request};
    }

    void on_fragments(const Fragments& fragments, WishList& wishes) noexcept override {
        const ScanHeader& scan = fragments.scan.header;
        const bool called = !fragments.calls.empty() && fragments.calls.front().targeted;
        Precursor precursor = scan.precursors.front();
        if (called)
            precursor = {fragments.calls.front().mono_mz, fragments.calls.front().charge,
                         precursor.isolation};
        // Only in exact centroids are two peaks at a given distance unlikely by chance.
        const bool is_exact = scan.analyser != Analyser::ion_trap && !scan.profile;
        if (stubs_.empty() || precursor.charge < 2 || precursor.isolation.empty() || !is_exact) return;

        follow_conditions_of(scan, instrument_, pattern_);
        const Found found = doublets_in(fragments.scan.peaks, precursor);
        for (const Doublet& doublet : std::span(found).first(std::min(found.size(), most_))) {
            for (const Mz mz : doublet.mz) propose(mz, precursor, fragments.now, wishes);
        }
    }

private:
    static constexpr int priority = 5;
    /// The lighter peak of a doublet is among so many of the most intense.
    static constexpr std::size_t peaks_tried = 40;
    static constexpr Tolerance tolerance = Tolerance::ppm(15);

    struct Doublet {
        std::array<Mz, 2> mz{};
        Mass peptide = 0;
        float height = 0;  ///< Of the lower peak.
    };
    using Found = StaticVector<Doublet, peaks_tried>;

    [[nodiscard]] static float height_near(const Peaks& peaks, Mz mz) noexcept {
        const auto first = std::ranges::lower_bound(peaks.mz, mz - tolerance.at(mz));
        const bool is_there = first != peaks.mz.end() && *first <= mz + tolerance.at(mz);
        return is_there ? peaks.intensity[static_cast<std::size_t>(first - peaks.mz.begin())] : 0;
    }

    /// The highest first, and one for each peptide, whatever its charges and isotopes.
    [[nodiscard]] Found doublets_in(const Peaks& peaks, const Precursor& precursor) const noexcept {
        constexpr Mass lightest_peptide = 450;
        std::array<float, peaks_tried> highest{};
        std::ranges::partial_sort_copy(peaks.intensity, highest, std::greater());
        const auto [short_stub, long_stub] = std::ranges::minmax(stubs_);
        const Mass heaviest_peptide = neutral_mass(precursor.mz, precursor.charge) - lightest_peptide;
        Found found;
        for (std::size_t i = 0; i < peaks.size(); ++i) {
            for (Charge z = 1; peaks.intensity[i] >= highest.back() && z < precursor.charge && !found.full();
                 ++z) {
                const Mz partner = peaks.mz[i] + (long_stub - short_stub) / z;
                const Doublet doublet{{peaks.mz[i], partner},
                                      neutral_mass(peaks.mz[i], z) - short_stub,
                                      std::min(peaks.intensity[i], height_near(peaks, partner))};
                if (doublet.height > 0 && lightest_peptide <= doublet.peptide &&
                    doublet.peptide <= heaviest_peptide)
                    keep(doublet, found);
            }
        }
        std::ranges::sort(found, {},
                          [](const Doublet& doublet) { return std::pair(-doublet.height, doublet.peptide); });
        return found;
    }

    static void keep(const Doublet& doublet, Found& found) noexcept {
        constexpr Mass isotopes_reach = 4.5;
        auto* same = std::ranges::find_if(found, [&](const Doublet& other) {
            return std::abs(other.peptide - doublet.peptide) < isotopes_reach;
        });
        if (same == found.end()) return found.push_back(doublet);
        if (doublet.height > same->height) *same = doublet;
    }

    void propose(Mz peak, const Precursor& precursor, RunTime now, WishList& wishes) noexcept {
        if (wishes.full()) return;
        Request& pattern = patterns_[proposed_ % patterns_.size()] = pattern_;
        pattern.notches = {MzRange::around(peak, settings_.notch_width)};
        const Wish wish{.pattern = &pattern,
                        .isolation = precursor.isolation,
                        .motive = {.reason = "doublet", .mono_mz = precursor.mz, .charge = precursor.charge},
                        .priority = priority,
                        .expires_s = now + settings_.max_age_s,
                        .exclusion = Exclusion::ignored};
        if (!can_run(instrument_, wish.request())) return;
        wishes.propose(wish);
        ++proposed_;
    }

    Capabilities instrument_;
    SpsSettings settings_;
    Linker::Stubs stubs_;
    std::size_t most_;
    Request pattern_;
    std::array<Request, 64> patterns_;  ///< A ring, with one for each wish that may wait.
    std::size_t proposed_ = 0;
};

}  // namespace

std::unique_ptr<Strategy> make_doublets(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::make_unique<Doublets>(settings, instrument);
}

}  // namespace ionpilot

#include "acquisition/dia.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "acquisition/request_patterns.h"

namespace ionpilot {
namespace {

class Dia final : public Strategy {
public:
    explicit Dia(const AcquisitionSettings& settings)
        : survey_pattern_(survey_pattern(settings)), window_pattern_(fragment_pattern(settings)) {
        const std::vector<MzRange> windows = dia_windows(settings.dia);
        const std::size_t per_survey = settings.dia.windows_per_survey.value_or(max_dia_windows);
        for (std::size_t done = 1; done <= windows.size(); ++done) {
            cycle_.push_back({&window_pattern_, windows[done - 1], {.reason = "dia"}});
            if (done % per_survey == 0 || done == windows.size()) {
                cycle_.push_back({&survey_pattern_, {}, {.reason = "survey"}});
            }
        }
    }
    Dia(const Dia&) = delete;
    Dia& operator=(const Dia&) = delete;

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return cycle_.size(); }

    [[nodiscard]] std::vector<Request> needs() const override {
        std::vector<Request> requests(cycle_.size());
        std::ranges::transform(cycle_, requests.begin(), &Wish::request);
        return requests;
    }

    void on_idle(WishList& wishes) noexcept override {
        for (const Wish& wish : cycle_) wishes.propose(wish);
    }

private:
    Request survey_pattern_;
    Request window_pattern_;
    std::vector<Wish> cycle_;
};

}  // namespace

std::vector<MzRange> dia_windows(const DiaSettings& settings) {
    const Mz sliver = std::min(1.0, settings.window_width / 2);
    const double whole = std::floor((settings.range.width() - sliver) / settings.window_width);
    const int count = 1 + std::max(0, static_cast<int>(whole));
    const auto edge = [&](int index) {
        return index == count ? settings.range.high : settings.range.low + index * settings.window_width;
    };
    std::vector<MzRange> windows(count);
    for (int index = 0; index < count; ++index) {
        windows[index] = {edge(index) - settings.overlap / 2, edge(index + 1) + settings.overlap / 2};
    }
    return windows;
}

std::unique_ptr<Strategy> make_dia(const AcquisitionSettings& settings, const Capabilities& /*instrument*/) {
    return std::make_unique<Dia>(settings);
}

}  // namespace ionpilot

#include "run/stages.h"

#include <algorithm>
#include <charconv>
#include <thread>

#include <fmt/format.h>

#include "base/input_error.h"
#include "base/random.h"
#include "output/printable.h"

namespace ionpilot {

Stall Stall::parse(std::string_view text) {
    constexpr double longest_ms = 1000;
    const std::size_t equals = std::min(text.find('='), text.size());
    const auto* const name = std::ranges::find(stage_names, text.substr(0, equals));
    std::string_view number = text.substr(std::min(equals + 1, text.size()));
    if (number.ends_with("ms")) number.remove_suffix(2);
    double ms = 0;
    const char* const end = std::from_chars(number.begin(), number.end(), ms).ptr;
    const bool in_range = ms > 0 && ms <= longest_ms;
    if (name == stage_names.end() || end != number.end() || !in_range) {
        throw InputError(
            fmt::format(R"(--stall: cannot read "{}"; give a stage ({}) and up to {} ms, as in select=20ms)",
                        printable(text), fmt::join(stage_names, ", "), longest_ms));
    }
    return {static_cast<Stage>(name - stage_names.begin()),
            std::chrono::microseconds(static_cast<std::int64_t>(1000 * ms))};
}

/// By a hash, which no schedule of levels can keep in step with.
void Stall::befall(std::uint64_t sequence) const noexcept {
    if (mix_bits(sequence) % (stage == Stage::envelopes ? 10 : 100) == 0)
        std::this_thread::sleep_for(duration);
}

void StageLatencies::record(const Stamps& stamps) noexcept {
    ByStage& histograms = stamps.level() == 1 ? surveys : fragments;
    stamps.for_each_stage([&](Stage stage, Stamps::Instant from, Stamps::Instant to) {
        histograms[static_cast<std::size_t>(stage)].record(to - from);
    });
}

}  // namespace ionpilot

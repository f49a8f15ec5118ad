#include "record/decision_text.h"

#include <utility>
#include <vector>

#include <fmt/format.h>

#include "acquisition/setting_names.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

std::string range_in_full(MzRange range) {
    return fmt::format("{} to {}", range.low, range.high);
}

std::string fragmentation_in_full(const Fragmentation& fragmentation) {
    return fmt::format("{} [{}] {} ms", spell(fragmentation.activation, activation_spellings),
                       fmt::join(fragmentation.energies, ", "), fragmentation.reaction_time_ms);
}

std::vector<std::pair<std::string_view, std::string>> fields_of_decision(const Decision& decision) {
    const auto& [time_s, request, motive] = decision;
    std::string notches;
    for (const MzRange notch : request.notches) notches += range_in_full(notch) + "; ";
    return {{"id", fmt::to_string(request.id)},
            {"time_s", fmt::to_string(time_s)},
            {"level", fmt::to_string(request.level)},
            {"reason", printable(motive.reason)},
            {"precursor_mz", fmt::to_string(request.precursor_mz)},
            {"charge", fmt::to_string(request.charge)},
            {"isolation", range_in_full(request.isolation)},
            {"fragmentation", fragmentation_in_full(request.fragmentation)},
            {"notches", notches + fragmentation_in_full(request.notch_fragmentation)},
            {"polarity", std::string(spell(request.polarity, polarity_spellings))},
            {"faims_volts", request.faims_volts ? fmt::to_string(*request.faims_volts) : "off"},
            {"analyser", std::string(spell(request.detection.analyser, analyser_spellings))},
            {"range", range_in_full(request.detection.range)},
            {"resolution", fmt::to_string(request.detection.resolution)},
            {"agc_target", fmt::to_string(request.detection.agc_target)},
            {"max_fill_ms", fmt::to_string(request.detection.max_fill_ms)},
            {"survey", fmt::to_string(motive.survey_sequence)},
            {"seen", fmt::format("{} at {}+, intensity {}, purity {}", motive.mono_mz, motive.charge,
                                 motive.intensity, motive.purity)}};
}

}  // namespace

std::string describe_difference(const Decision* recorded, const Decision* rerun) {
    const auto in_journal = fields_of_decision(recorded != nullptr ? *recorded : Decision());
    const auto in_rerun = fields_of_decision(rerun != nullptr ? *rerun : Decision());
    const auto row = [](std::string_view field, std::string_view left, std::string_view right) {
        return fmt::format("  {:<14} {:<40} {}", field, left, right);
    };
    std::string table = row("", recorded != nullptr ? "journal" : "journal: no request",
                            rerun != nullptr ? "rerun" : "rerun: no request");
    for (std::size_t i = 0; i < in_journal.size(); ++i) {
        const auto& [field, value] = in_journal[i];
        if (value != in_rerun[i].second)
            table += '\n' +
                     row(field, recorded != nullptr ? value : "", rerun != nullptr ? in_rerun[i].second : "");
    }
    return table;
}

}  // namespace ionpilot

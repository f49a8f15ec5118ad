#include "method/method_lists.h"

#include <algorithm>
#include <string>
#include <string_view>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "formats/precursor_list.h"
#include "method/contradictions.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

void load_list(PrecursorList& list, std::string_view key, const Method& method, MethodEditor& editor) {
    if (list.file.empty()) return;
    try {
        ReadReport report;
        list.entries = read_precursor_list(list.file,
                                           {list.window_s, method.acquisition.polarity,
                                            method.search_space.fixed_mods, method.fdr.threshold},
                                           report);
        for (const std::string& message : report.messages()) spdlog::warn("{}: {}", key, printable(message));
        spdlog::log(list.entries.empty() ? spdlog::level::warn : spdlog::level::info, "{}: {} entries", key,
                    list.entries.size());
    } catch (const InputError& error) {
        editor.blame({key}, fmt::format("{}: {}", key, error.what()));
    }
}

void warn_of_unreachable_targets(const AcquisitionSettings& settings) {
    const TargetedSettings& targeted = settings.targeted;
    if (targeted.list.file.empty()) spdlog::warn("there are no targets; give some in targeted.list");
    if (targeted.mode != TargetMode::triggered || settings.ms1.range.empty()) return;
    const auto outside = std::ranges::count_if(targeted.list.entries, [&](const ListedPrecursor& target) {
        return !settings.ms1.range.contains(target.mz);
    });
    if (outside > 0) spdlog::warn("targets outside ms1.range, which no survey scan can trigger: {}", outside);
}

}  // namespace

void anchor_lists(Method& method, const std::filesystem::path& folder) {
    for (PrecursorList* list : {&method.acquisition.targeted.list, &method.acquisition.exclusion.list}) {
        if (!list->file.empty()) list->file = std::filesystem::current_path() / folder / list->file;
    }
}

void load_lists(Method& method, MethodEditor& editor) {
    load_list(method.acquisition.exclusion.list, "exclusion.list", method, editor);
    load_list(method.acquisition.targeted.list, "targeted.list", method, editor);
    if (uses_strategy(method, "targeted")) warn_of_unreachable_targets(method.acquisition);
}

}  // namespace ionpilot

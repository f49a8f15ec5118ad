#include "method/dia_keys.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "acquisition/dia/window_planner.h"
#include "base/input_error.h"
#include "method/dia_files.h"
#include "method/key_binding.h"

namespace ionpilot {
namespace {

void warn_of_gaps(std::vector<MzRange> windows) {
    constexpr Mz rounding = 0.01;
    std::ranges::sort(windows, {}, &MzRange::low);
    Mz covered = windows.front().high;
    for (const MzRange window : windows) {
        if (window.low > covered + rounding) {
            spdlog::warn("dia.window_list has gaps, the first from m/z {:g} to {:g}", covered, window.low);
            return;
        }
        covered = std::max(covered, window.high);
    }
}

void load_window_list(const std::filesystem::path& path, DiaSettings& dia) {
    const bool laid_out = dia != DiaSettings{.windows_per_survey = dia.windows_per_survey};
    dia.listed = read_window_list(path);
    warn_of_gaps(dia.listed);
    if (laid_out) spdlog::warn("dia.window_list takes the place of the other keys that lay out windows");
}

void load_expected_precursors(const std::filesystem::path& path, DiaSettings& dia) {
    constexpr std::size_t ample_per_window = 10;
    dia.precursors = read_precursor_list(path);
    std::erase_if(dia.precursors, [&](Mz mz) { return !dia.range.contains(mz); });
    if (dia.precursors.empty()) {
        throw InputError(
            fmt::format("{} has no accepted precursor within dia.range; name another run or library",
                        in_quotes(path.string())));
    }
    if (dia.placement == WindowPlacement::fixed) {
        spdlog::warn("dia.precursors has no effect, because dia.placement is \"fixed\"");
    } else if (dia.precursors.size() < ample_per_window * dia_window_count(dia)) {
        spdlog::warn("dia.precursors gives only {} precursors for {} windows, so their widths are rough",
                     dia.precursors.size(), dia_window_count(dia));
    }
}

void check_dia_widths(const DiaSettings& dia, std::vector<Contradiction>& found) {
    const WidthLimits limits = dia_width_limits(dia);
    if (limits.narrowest > dia.window_width || limits.widest < dia.window_width) {
        found.push_back({{"dia.min_width", "dia.max_width", "dia.window_width"},
                         fmt::format("dia.window_width ({} Th) lies outside dia.min_width and dia.max_width "
                                     "({} to {} Th); move them apart",
                                     dia.window_width, limits.narrowest, limits.widest)});
    }
    const Mz narrowest = dia.placement == WindowPlacement::fixed ? dia.window_width : limits.narrowest;
    if (dia.optimise_edges && narrowest < narrowest_optimised_window) {
        found.push_back({{"dia.optimise_edges", "dia.min_width", "dia.window_width"},
                         fmt::format("dia.optimise_edges needs windows of at least {} Th, and these may have "
                                     "{} Th; widen them or set it to false",
                                     narrowest_optimised_window, narrowest)});
    }
    if (const std::size_t count = dia_window_count(dia); count > max_dia_windows) {
        found.push_back({{"dia.range", "dia.window_width"},
                         fmt::format("dia.range needs {} windows, and the most is {}; narrow it or raise "
                                     "dia.window_width",
                                     count, max_dia_windows)});
    }
}

void check_dia_overhang(const DiaSettings& dia, std::vector<Contradiction>& found) {
    if (dia.overlap > dia.window_width || dia.overlap / 2 >= dia.range.low) {
        found.push_back(
            {{"dia.overlap", "dia.window_width", "dia.range"},
             fmt::format("dia.overlap ({} Th) is too large for windows of {} Th from m/z {}; lower it",
                         dia.overlap, dia.window_width, dia.range.low)});
    }
    const Mz widest =
        dia.placement == WindowPlacement::fixed ? dia.window_width : dia_width_limits(dia).widest;
    if (dia.staggered && (widest + dia.overlap) / 2 + peptide_gap_spacing >= dia.range.low) {
        found.push_back(
            {{"dia.staggered", "dia.window_width", "dia.max_width", "dia.range"},
             fmt::format("a staggered window of {} Th would reach below m/z 0; narrow the windows", widest)});
    }
}

void check_dynamic_dia(const DiaSettings& dia, MzRange surveyed, std::vector<Contradiction>& found) {
    if (dia.staggered) {
        found.push_back({{"dia.staggered", "dia.placement"},
                         "staggered windows cannot be demultiplexed if they move; set dia.staggered to false "
                         "or dia.placement to \"variable\""});
    }
    if (!surveyed.empty() && !(surveyed.contains(dia.range.low) && surveyed.contains(dia.range.high))) {
        found.push_back({{"dia.range", "ms1.range", "dia.placement"},
                         fmt::format("dynamic windows follow the survey scans, and ms1.range ([{}, {}]) "
                                     "leaves out part of dia.range; widen it",
                                     surveyed.low, surveyed.high)});
    }
}

}  // namespace

std::vector<MethodKey> dia_keys(Method& method) {
    using namespace forms;
    constexpr auto placements =
        std::to_array<Spelling<WindowPlacement>>({{WindowPlacement::fixed, "fixed"},
                                                  {WindowPlacement::variable, "variable"},
                                                  {WindowPlacement::dynamic, "dynamic"}});
    DiaSettings& to = method.acquisition.dia;
    const Form<Mz> width = thomson(0.4, 2000);
    const Form<std::filesystem::path> file = or_word(file_path(), "none");
    return {
        key("range", to.range, mz_range(), "What the windows tile."),
        key("window_width", to.window_width, width,
            "From one window to the next, before overlap; their mean if they are placed by load."),
        key("overlap", to.overlap, thomson(0, 1000),
            "Shared by neighbours: each edge moves out by half of it."),
        key("windows_per_survey", to.windows_per_survey, maybe(integer(1, max_dia_windows), "all"),
            "A survey scan follows this many windows, and the last of each cycle."),
        key("placement", to.placement, choice(placements),
            "Equal widths, equal loads of precursors over the run, or equal loads of those now eluting."),
        key("min_width", to.min_width, maybe(width, "auto"),
            "Of a window placed by load. `auto` is a quarter of `window_width`, but not under 2 Th."),
        key("max_width", to.max_width, maybe(width, "auto"),
            "Likewise. `auto` is four times `window_width`."),
        key("staggered", to.staggered, flag(), "Shifts every second cycle by half a window."),
        key("optimise_edges", to.optimise_edges, flag(), "Moves edges to where peptides are rare."),
        key("precursors", method.dia_files.precursors, file,
            "An earlier run's folder or a library table, for the load. Without one, a tryptic digest is "
            "assumed."),
        key("window_list", method.dia_files.window_list, file,
            "A CSV or TSV file of windows, which are run as they stand."),
    };
}

void anchor_dia_files(DiaFiles& files, const std::filesystem::path& folder) {
    for (std::filesystem::path* path : {&files.precursors, &files.window_list}) {
        if (!path->empty()) *path = std::filesystem::current_path() / folder / *path;
    }
}

void load_dia_files(Method& method, MethodEditor& editor) {
    const auto load = [&](std::string_view key, const std::filesystem::path& path, auto into) {
        if (path.empty() || !uses_strategy(method, "dia")) return;
        try {
            into(path, method.acquisition.dia);
        } catch (const InputError& error) {
            editor.blame({key}, fmt::format("{}: {}", key, error.what()));
        }
    };
    load("dia.precursors", method.dia_files.precursors, load_expected_precursors);
    load("dia.window_list", method.dia_files.window_list, load_window_list);
}

void check_dia(const AcquisitionSettings& settings, std::vector<Contradiction>& found) {
    const DiaSettings& dia = settings.dia;
    if (!dia.listed.empty()) return;
    check_dia_overhang(dia, found);
    check_dia_widths(dia, found);
    if (dia.placement == WindowPlacement::dynamic) check_dynamic_dia(dia, settings.ms1.range, found);
}

}  // namespace ionpilot

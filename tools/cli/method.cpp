#include "method/method.h"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "acquisition/dia/dia.h"
#include "acquisition/request_patterns.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "method/built_in.h"
#include "method/contradictions.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

void list_built_in_methods() {
    for (const std::string_view name : built_in_method_names()) {
        std::cout << fmt::format("{:<19}{}\n", name, built_in_method(name)->description);
    }
}

void print_dia_outline(const DiaSettings& dia) {
    const std::vector<MzRange> windows = dia_windows(dia);
    const auto [narrowest, widest] = std::ranges::minmax(windows, {}, &MzRange::width);
    const std::string least = fmt::format("{:.1f}", narrowest.width());
    const std::string most = fmt::format("{:.1f}", widest.width());
    std::cout << fmt::format("  dia: {} windows from m/z {:g} to {:g}, {} Th wide", windows.size(),
                             std::ranges::min(windows, {}, &MzRange::low).low,
                             std::ranges::max(windows, {}, &MzRange::high).high,
                             least == most ? least : least + " to " + most);
    if (dia.listed.empty() && dia.placement == WindowPlacement::dynamic) std::cout << " at first";
    if (dia.listed.empty() && dia.staggered) std::cout << ", staggered";
    std::cout << '\n';
}

/// The longest time between two looks at a peptide: in its window for DIA, and otherwise in survey scans.
/// Empty where the sample alone decides it.
std::optional<Seconds> nominal_cycle_time(const Method& method) {
    const AcquisitionSettings& settings = method.acquisition;
    const std::optional<Seconds> limit_s = settings.scheduler.cycle_time_s;
    if (uses_strategy(method, "dia")) {
        return settings.strategies.size() == 1 ? std::optional(dia_cycle_time(settings)) : std::nullopt;
    }
    if (settings.strategies.size() > 1 || !uses_strategy(method, "dda")) return limit_s;
    const Seconds full_s =
        nominal_duration(settings.ms1) + settings.dda.top_n * nominal_duration(settings.ms2);
    return std::min(full_s, limit_s.value_or(full_s));
}

void print_peak_sampling(const Method& method) {
    constexpr double fewest_points = 6;
    const std::optional<Seconds> cycle_s = nominal_cycle_time(method);
    if (!cycle_s) {
        std::cout << "  the cycle time depends on the sample\n";
        return;
    }
    const Seconds peak_s = method.acquisition.peak_width_s;
    const double points = peak_s / *cycle_s;
    std::cout << fmt::format(
        "  a cycle takes about {:.2f} s, which gives {:.1f} points across a peak of {:g} s\n", *cycle_s,
        points, peak_s);
    if (points >= fewest_points) return;
    spdlog::warn(
        "fewer than {} points across a peak are too few to quantify it; bring the cycle under {:.2f} s "
        "with {}, or correct acquisition.peak_width",
        fewest_points, peak_s / fewest_points,
        uses_strategy(method, "dia") ? "fewer windows or faster MS2 scans" : "acquisition.cycle_time");
}

void print_method_outline(const Method& method) {
    const AcquisitionSettings& settings = method.acquisition;
    if (uses_strategy(method, "dda")) {
        std::cout << fmt::format(
            "  dda: up to {} precursors a survey scan, of charge {}, each excluded for {} s\n",
            settings.dda.top_n, fmt::join(settings.dda.charges, ", "), settings.exclusion.duration_s);
    }
    if (uses_strategy(method, "dia")) print_dia_outline(settings.dia);
    if (settings.scheduler.cycle_time_s) {
        std::cout << fmt::format("  a survey scan at least every {} s\n", *settings.scheduler.cycle_time_s);
    }
    print_peak_sampling(method);
    for (const auto* files : {&method.fasta_files, &method.library_files}) {
        for (const std::filesystem::path& file : *files)
            std::cout << "  searches " << printable(file.string()) << '\n';
    }
    if (!method.identifies()) std::cout << "  identifies nothing unless --fasta is given\n";
}

Action define_method(CLI::App& arguments) {
    const auto flags = std::make_shared<MethodFlags>();
    const auto add_loading_verb = [&](const char* name, const char* help) {
        CLI::App* verb = arguments.add_subcommand(name, help);
        verb->add_option("METHOD", flags->name_or_file, "A built-in method or a TOML file")
            ->type_name("NAME|FILE")
            ->required();
        add_method_flags(*verb, *flags);
        verb->remove_option(verb->get_option("--method"));
        return verb;
    };
    arguments.require_subcommand(1);
    const CLI::App* list = arguments.add_subcommand("list", "Name the built-in methods");
    const CLI::App* show =
        add_loading_verb("show", "Print a method in full, as commented TOML to start from");
    add_loading_verb("check", "Report every fault of a method, or outline it if it has none");
    const CLI::App* keys = arguments.add_subcommand("keys", "Describe every key of a method file");

    return [=] {
        if (list->parsed()) {
            list_built_in_methods();
        } else if (keys->parsed()) {
            std::cout << method_key_reference();
        } else if (const Method method = load_method(*flags); show->parsed()) {
            std::cout << method_toml(method);
        } else {
            std::cout << printable(flags->name_or_file) << " is valid\n";
            print_method_outline(method);
        }
    };
}

}  // namespace

Command method_command() {
    return {.name = "method",
            .summary = "List, show and check methods",
            .example =
                "ionpilot method list\n"
                "ionpilot method show top-speed > mine.toml\n"
                "ionpilot method check mine.toml --fasta human.fasta\n"
                "ionpilot method keys",
            .define = define_method};
}

}  // namespace ionpilot

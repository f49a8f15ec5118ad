#include "method/method.h"

#include <filesystem>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "acquisition/dia.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "method/built_in.h"
#include "method/contradictions.h"

namespace ionpilot {
namespace {

void list_built_in_methods() {
    for (const std::string_view name : built_in_method_names()) {
        std::cout << fmt::format("{:<12}{}\n", name, built_in_method(name)->description);
    }
}

void print_method_outline(const Method& method) {
    const AcquisitionSettings& settings = method.acquisition;
    if (uses_strategy(method, "dda")) {
        std::cout << fmt::format(
            "  dda: up to {} precursors a survey scan, of charge {}, each excluded for {} s\n",
            settings.dda.top_n, fmt::join(settings.dda.charges, ", "), settings.exclusion.duration_s);
    }
    if (uses_strategy(method, "dia")) {
        const std::vector<MzRange> windows = dia_windows(settings.dia);
        std::cout << fmt::format("  dia: {} windows from m/z {:g} to {:g}\n", windows.size(),
                                 windows.front().low, windows.back().high);
    }
    if (settings.scheduler.cycle_time_s) {
        std::cout << fmt::format("  a survey scan at least every {} s\n", *settings.scheduler.cycle_time_s);
    }
    for (const std::filesystem::path& fasta : method.fasta_files)
        std::cout << "  searches " << fasta.string() << '\n';
    if (method.fasta_files.empty()) std::cout << "  identifies nothing unless --fasta is given\n";
}

Action define_method(CLI::App& arguments) {
    const auto flags = std::make_shared<MethodFlags>();
    const auto add_loading_verb = [&](const char* name, const char* help) {
        CLI::App* verb = arguments.add_subcommand(name, help);
        verb->add_option("METHOD", flags->name_or_file, "A built-in method or a TOML file")->required();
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
            std::cout << flags->name_or_file << " is valid\n";
            print_method_outline(method);
        }
    };
}

}  // namespace

Command method_command() {
    return {.name = "method",
            .summary = "List, show and check methods",
            .example = "ionpilot method show top-speed > mine.toml\nionpilot method check mine.toml",
            .define = define_method};
}

}  // namespace ionpilot

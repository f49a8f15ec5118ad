#include <algorithm>
#include <cstddef>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "acquisition/strategy.h"
#include "base/input_error.h"
#include "method/built_in.h"
#include "method/contradictions.h"
#include "method/dia_keys.h"
#include "method/earlier_runs.h"
#include "method/keys.h"
#include "method/method.h"
#include "method/method_lists.h"
#include "method/settings_file.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

void anchor_paths(std::vector<std::filesystem::path>& paths, const std::filesystem::path& folder) {
    for (std::filesystem::path& path : paths) path = std::filesystem::current_path() / folder / path;
}

/// Puts the files that a flag gives, if any, in place of the key's, and checks that all are there.
void choose_databases(std::vector<std::filesystem::path>& files, std::span<const std::filesystem::path> given,
                      std::string_view kind, MethodEditor& editor, std::vector<MethodFault>& faults) {
    if (!given.empty()) files.clear();
    for (const std::filesystem::path& path : given) {
        if (std::ranges::count(files, path) == 0) files.push_back(path);
    }
    anchor_paths(files, {});
    const std::string word = folded(kind);
    for (const std::filesystem::path& path : files) {
        std::error_code error;
        const std::filesystem::file_status status = std::filesystem::status(path, error);
        if (!error && !std::filesystem::is_directory(status)) continue;
        const std::string fault =
            fmt::format("cannot read the {} file {}: {}; check the path", kind, in_quotes(path.string()),
                        error ? error.message() : "it is a folder");
        if (given.empty()) editor.blame({"search." + word}, fault);
        if (!given.empty()) faults.push_back({{"--" + word, first_override_order}, fault});
    }
}

/// A method in full lists every table, so only a changed key shows that someone expects it to count.
void warn_of_idle_keys(Method method) {
    Method defaults;
    const std::vector<MethodTable> tables = tables_of(method);
    const std::vector<MethodTable> default_tables = tables_of(defaults);
    for (std::size_t t = 0; t < tables.size(); ++t) {
        const std::string_view table = tables[t].name;
        if (uses_strategy(method, table) ||
            std::ranges::count(strategy_kinds(), table, &StrategyKind::name) == 0) {
            continue;
        }
        for (std::size_t k = 0; k < tables[t].keys.size(); ++k) {
            if (tables[t].keys[k].write() == default_tables[t].keys[k].write()) continue;
            spdlog::warn("{0}.{1} has no effect, because acquisition.strategies does not hold \"{0}\"", table,
                         tables[t].keys[k].name);
        }
    }
}

}  // namespace

Method parse_method(const std::string& toml, std::string_view source) {
    std::vector<MethodFault> faults;
    Method method = *built_in_method(default_method_name);
    MethodEditor editor(tables_of(method), faults);
    for (const Assignment& assignment : read_assignments(toml, source, faults)) editor.apply(assignment);
    throw_if_any(faults);
    return method;
}

Method load_method(std::string_view name_or_file, std::span<const std::filesystem::path> fasta_files,
                   std::span<const std::string> overrides,
                   std::span<const std::filesystem::path> library_files) {
    std::vector<MethodFault> faults;
    const SettingsFile source = open_settings(name_or_file, "method", built_in_method_names(), faults);
    Method method = *built_in_method(source.base);
    if (source.name) {
        method.name = *source.name;
        method.description.clear();
    }
    MethodEditor editor(tables_of(method), faults);

    for (const Assignment& assignment : source.assignments) editor.apply(assignment);
    anchor_paths(method.fasta_files, source.folder);
    anchor_paths(method.library_files, source.folder);
    anchor_lists(method, source.folder);
    anchor_dia_files(method.dia_files, source.folder);
    anchor_paths(method.earlier_runs, source.folder);
    apply_overrides(overrides, editor, faults);
    anchor_lists(method, {});
    load_lists(method, editor);
    anchor_dia_files(method.dia_files, {});
    load_dia_files(method, editor);

    anchor_paths(method.earlier_runs, {});
    try {
        read_known_peptides(method);
    } catch (const InputError& error) {
        editor.blame({"adaptive.earlier_runs"}, error.what());
    }
    choose_databases(method.fasta_files, fasta_files, "FASTA", editor, faults);
    choose_databases(method.library_files, library_files, "library", editor, faults);
    for (Contradiction& each : contradictions_in(method)) editor.blame(each.keys, std::move(each.message));
    throw_if_any(faults);
    warn_of_idle_keys(method);
    return method;
}

}  // namespace ionpilot

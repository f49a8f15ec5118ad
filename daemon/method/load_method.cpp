#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "acquisition/strategy.h"
#include "base/input_error.h"
#include "formats/fields.h"
#include "formats/read_report.h"
#include "formats/text.h"
#include "method/built_in.h"
#include "method/contradictions.h"
#include "method/forms.h"
#include "method/keys.h"
#include "method/method.h"
#include "method/method_editor.h"
#include "method/wording.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_method_bytes = 64 << 10;
constexpr std::size_t first_override_order = max_method_bytes + 1;

using MethodFaults = std::vector<MethodFault>;

/// A method before its assignments are applied.
struct MethodSource {
    Method start;
    std::vector<Assignment> assignments;
    std::filesystem::path folder;  ///< That relative paths start from.
};

/// TOML itself refuses a repeated key, but not one that is repeated in another letter case.
void refuse_repeats(const std::vector<Assignment>& assignments, MethodFaults& faults) {
    std::map<std::string, std::size_t> lines;
    for (const Assignment& each : assignments) {
        if (each.value.kind == TomlValue::Kind::table) continue;
        const auto [first, is_new] = lines.emplace(folded(each.key), each.origin.order);
        if (is_new) continue;
        faults.push_back({each.origin, fmt::format("{} is already set on line {}; remove one",
                                                   in_quotes(each.key), first->second)});
    }
}

/// Takes the `base` key out of the assignments, and gives the method that it names.
Method take_base(std::vector<Assignment>& assignments, MethodFaults& faults) {
    std::string name(default_method_name);
    const auto base =
        std::ranges::find(assignments, base_key, [](const Assignment& each) { return folded(each.key); });
    if (base != assignments.end()) {
        try {
            name = forms::one_of(built_in_method_names()).read(base->value);
        } catch (const InputError& error) {
            faults.push_back({base->origin, fmt::format("{}: {}", base_key, error.what())});
        }
        assignments.erase(base);
    }
    return *built_in_method(name);
}

MethodSource open_method(std::string_view name_or_file, MethodFaults& faults) {
    if (std::optional<Method> built_in = built_in_method(name_or_file)) return {std::move(*built_in)};

    const std::filesystem::path path(name_or_file);
    std::error_code unreadable;  // Reading the file then gives the cause.
    const std::filesystem::file_type type = std::filesystem::status(path, unreadable).type();
    if (type == std::filesystem::file_type::not_found || type == std::filesystem::file_type::directory) {
        const bool looks_like_file = path.has_extension() || path.has_parent_path();
        const std::vector<std::string_view> names = built_in_method_names();
        throw InputError(fmt::format("{} is neither a file nor a built-in method; {}",
                                     in_quotes(name_or_file),
                                     looks_like_file ? "check the path, or use " + alternatives(names)
                                                     : suggestion(name_or_file, names)));
    }
    ReadReport report;
    const std::string text = read_text_file(path, max_method_bytes, &report);
    for (const std::string& message : report.messages()) spdlog::warn("{}", printable(message));
    std::vector<Assignment> assignments = read_assignments(text, name_or_file, faults);
    refuse_repeats(assignments, faults);
    Method start = take_base(assignments, faults);
    start.name = decode_text(path.stem().string());
    start.description.clear();
    return {std::move(start), std::move(assignments), path.parent_path()};
}

void apply_overrides(std::span<const std::string> overrides, MethodEditor& editor, MethodFaults& faults) {
    std::size_t order = first_override_order;
    for (const std::string_view text : overrides) {
        const Origin origin{fmt::format("--set {}", text), order++};
        const std::size_t equals = text.find('=');
        const bool has_value = equals != std::string_view::npos;
        const TomlValue value = read_override_value(has_value ? text.substr(equals + 1) : "");
        if (!has_value || value.kind == TomlValue::Kind::table) {
            faults.push_back({origin, "write table.key=value, as in dda.top_n=10"});
        } else {
            editor.apply({std::string(fields::trim(text.substr(0, equals))), value, origin});
        }
    }
}

void anchor_paths(std::vector<std::filesystem::path>& paths, const std::filesystem::path& folder) {
    for (std::filesystem::path& path : paths) path = std::filesystem::current_path() / folder / path;
}

std::optional<std::string> fault_of_fasta(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (!error && !std::filesystem::is_directory(status)) return std::nullopt;
    return fmt::format("cannot read the FASTA file {}: {}; check the path", in_quotes(path.string()),
                       error ? error.message() : "it is a folder");
}

void throw_if_any(MethodFaults faults) {
    constexpr std::size_t most_shown = 50;
    if (faults.empty()) return;
    std::ranges::stable_sort(faults, {}, [](const MethodFault& fault) { return fault.origin.order; });
    std::vector<std::string> lines;
    for (const MethodFault& fault : std::span(faults).first(std::min(faults.size(), most_shown))) {
        lines.push_back(fmt::format("{}: {}", fault.origin.place, fault.message));
    }
    if (faults.size() > most_shown) lines.push_back(fmt::format("and {} more", faults.size() - most_shown));
    throw InputError(fmt::format("{}", fmt::join(lines, "\n")));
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

Method load_method(std::string_view name_or_file, std::span<const std::filesystem::path> fasta_files,
                   std::span<const std::string> overrides) {
    MethodFaults faults;
    MethodSource source = open_method(name_or_file, faults);
    Method method = std::move(source.start);
    MethodEditor editor(method, faults);

    for (const Assignment& assignment : source.assignments) editor.apply(assignment);
    anchor_paths(method.fasta_files, source.folder);
    apply_overrides(overrides, editor, faults);
    if (!fasta_files.empty()) method.fasta_files.clear();
    for (const std::filesystem::path& path : fasta_files) {
        if (std::ranges::count(method.fasta_files, path) == 0) method.fasta_files.push_back(path);
    }
    anchor_paths(method.fasta_files, {});

    for (const std::filesystem::path& path : method.fasta_files) {
        std::optional<std::string> fault = fault_of_fasta(path);
        if (fault && fasta_files.empty()) editor.blame({"search.fasta"}, *fault);
        if (fault && !fasta_files.empty()) faults.push_back({{"--fasta", first_override_order}, *fault});
    }
    for (Contradiction& each : contradictions_in(method)) editor.blame(each.keys, std::move(each.message));
    throw_if_any(faults);
    warn_of_idle_keys(method);
    return method;
}

}  // namespace ionpilot

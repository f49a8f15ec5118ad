#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "acquisition/acquisition_settings.h"
#include "confidence/fdr_settings.h"
#include "index/search_space.h"
#include "run/runtime_settings.h"
#include "search/search_settings.h"
#include "survey/survey_analyser.h"

namespace ionpilot {

inline constexpr std::string_view default_method_name = "top-n";

/// Absolute, or empty. What they hold is in `DiaSettings`.
struct DiaFiles {
    std::filesystem::path precursors;
    std::filesystem::path window_list;

    bool operator==(const DiaFiles&) const = default;
};

/// Everything that a user decides about a run.
struct Method {
    std::string name;
    std::string description;
    AcquisitionSettings acquisition;
    DiaFiles dia_files;
    SurveySettings survey;
    /// Run folders, absolute. `acquisition.adaptive.known_peptides` holds what they identified.
    std::vector<std::filesystem::path> earlier_runs;
    bool carry_over = false;                         ///< A daemon adds each of its runs to those.
    std::vector<std::filesystem::path> fasta_files;  ///< Absolute, like the next.
    std::vector<std::filesystem::path> library_files;
    SearchSpace search_space;
    SearchSettings search;
    std::uint64_t index_memory_limit_bytes = 8'000'000'000;
    FdrSettings fdr;
    RuntimeSettings runtime;

    [[nodiscard]] bool identifies() const noexcept { return !fasta_files.empty() || !library_files.empty(); }
    bool operator==(const Method&) const = default;
};

/// Reads a built-in method or a method file, applies each "table.key=value" of `overrides` in turn, and
/// checks the whole. Any `fasta_files` or `library_files` take the place of the method's own.
/// Throws one InputError that lists every fault, each on a line with its place and its cure.
[[nodiscard]] Method load_method(std::string_view name_or_file,
                                 std::span<const std::filesystem::path> fasta_files = {},
                                 std::span<const std::string> overrides = {},
                                 std::span<const std::filesystem::path> library_files = {});

/// The inverse of `method_toml`, but for what the files that it names hold: none is read. Throws InputError.
[[nodiscard]] Method parse_method(const std::string& toml, std::string_view source);

/// The method in full, as commented TOML that loads to an equal method.
[[nodiscard]] std::string method_toml(const Method& method);

/// Every key with its default, its limits and its meaning, as Markdown tables.
[[nodiscard]] std::string method_key_reference();

}  // namespace ionpilot

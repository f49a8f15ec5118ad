#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "method/method_editor.h"

/// What method files and instrument profiles have in common.
namespace ionpilot {

/// A built-in or a file, before its assignments are applied.
struct SettingsFile {
    std::string base;                 ///< The built-in that it is, or starts from.
    std::optional<std::string> name;  ///< A file's stem.
    std::vector<Assignment> assignments;
    std::filesystem::path folder;  ///< That relative paths start from.
};

/// `kind` is "method" or "instrument", and the first of `built_ins` the default base. Throws InputError if
/// there is neither such a built-in nor a readable file.
[[nodiscard]] SettingsFile open_settings(std::string_view name_or_file, std::string_view kind,
                                         const std::vector<std::string_view>& built_ins,
                                         std::vector<MethodFault>& faults);

/// Later than any line of a file.
inline constexpr std::size_t first_override_order = 1 << 20;

void apply_overrides(std::span<const std::string> overrides, MethodEditor& editor,
                     std::vector<MethodFault>& faults);

/// Throws one InputError with a line for each fault.
void throw_if_any(std::vector<MethodFault> faults);

/// Every key with its value, and its help as a comment.
[[nodiscard]] std::string commented_toml(std::span<const MethodTable> tables);

}  // namespace ionpilot

#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ionpilot::fuzz {

using Seeds = std::vector<std::string>;

/// To add a target, define one of these at namespace scope in NAME_fuzz.cpp. `run` may throw InputError,
/// which is the right answer to most inputs. Any other exception is a finding.
struct Target {
    Target(std::string_view name, Seeds (*seeds)(), void (*run)(std::string_view input));
};

/// Writes a file in a temporary folder, in place of the last one with that extension.
[[nodiscard]] std::filesystem::path as_file(std::string_view bytes, std::string_view extension = "");

/// Reports a finding unless `holds`.
void require(bool holds, std::string_view what);

/// Reads spectra in any format. Every scan has to be one that the daemon accepts from an adapter.
void read_spectra(std::string_view input);

}  // namespace ionpilot::fuzz

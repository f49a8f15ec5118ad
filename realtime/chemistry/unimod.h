#pragma once

#include <optional>
#include <string_view>

namespace ionpilot {

/// Unimod's number for a Modification's name. One that was given as a mass has none.
[[nodiscard]] std::optional<int> unimod_accession(std::string_view name) noexcept;

}  // namespace ionpilot

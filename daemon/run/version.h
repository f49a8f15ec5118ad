#pragma once

#include <string_view>

namespace ionpilot {

[[nodiscard]] std::string_view program_version() noexcept;
[[nodiscard]] std::string_view program_name_and_version() noexcept;

}  // namespace ionpilot

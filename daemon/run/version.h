#pragma once

#include <string_view>

namespace ionpilot {

[[nodiscard]] std::string_view program_version() noexcept;

}  // namespace ionpilot

#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "method/method.h"

namespace ionpilot {

[[nodiscard]] std::vector<std::string_view> built_in_method_names();
[[nodiscard]] std::optional<Method> built_in_method(std::string_view name);

}  // namespace ionpilot

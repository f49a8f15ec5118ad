#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "method/method.h"

namespace ionpilot {

/// Keys whose values are each allowed, but not together.
struct Contradiction {
    std::vector<std::string_view> keys;
    std::string message;  ///< The cause and the cure.
};

[[nodiscard]] std::vector<Contradiction> contradictions_in(const Method& method);

/// Whether `acquisition.strategies` names it.
[[nodiscard]] bool uses_strategy(const Method& method, std::string_view name);

}  // namespace ionpilot

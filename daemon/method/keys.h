#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "method/assignment.h"
#include "method/method.h"

namespace ionpilot {

/// Names the built-in method that a file starts from. It has no field, and so no row in the tables.
inline constexpr std::string_view base_key = "base";

/// A key of a method file, bound to its field in one Method.
struct MethodKey {
    std::string_view name;
    std::string_view help;
    std::string accepts;
    std::function<void(const TomlValue&)> read;  ///< Throws InputError, and then leaves the field alone.
    std::function<std::string()> write;
};

struct MethodTable {
    std::string_view name;  ///< Empty for the keys above the first table.
    std::string_view help;
    std::vector<MethodKey> keys;
};

/// Every key there is. Reading, writing and the reference all follow this. `method` must outlive the result.
[[nodiscard]] std::vector<MethodTable> tables_of(Method& method);

}  // namespace ionpilot

#pragma once

#include <vector>

#include "method/contradictions.h"
#include "method/keys.h"

namespace ionpilot {

namespace forms {
[[nodiscard]] std::vector<MethodKey> crosslink_keys(CrosslinkSettings& to);
}

void check_crosslink(const Method& method, std::vector<Contradiction>& found);

/// What the built-in cross-link methods change.
void set_up_crosslinks(Method& method, LinkerKind linker);

}  // namespace ionpilot

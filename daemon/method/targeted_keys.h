#pragma once

#include <vector>

#include "acquisition/targeted/targeted_settings.h"
#include "method/keys.h"

namespace ionpilot::forms {

[[nodiscard]] std::vector<MethodKey> targeted_keys(TargetedSettings& to);

/// `keys`, followed by those that name a list and say how it is read.
[[nodiscard]] std::vector<MethodKey> with_list_keys(std::vector<MethodKey> keys, PrecursorList& to);

}  // namespace ionpilot::forms

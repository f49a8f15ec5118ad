#pragma once

#include <vector>

#include "acquisition/rules/alarm.h"
#include "acquisition/rules/follow_up_settings.h"
#include "method/keys.h"

namespace ionpilot::forms {

[[nodiscard]] std::vector<MethodKey> follow_up_keys(FollowUpSettings& to);
[[nodiscard]] std::vector<MethodKey> watchdog_keys(WatchdogSettings& to);

}  // namespace ionpilot::forms

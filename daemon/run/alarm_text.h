#pragma once

#include <string_view>

#include "acquisition/rules/alarm.h"
#include "run/recorder_queue.h"

namespace ionpilot {

[[nodiscard]] std::string_view name_of(AlarmKind kind) noexcept;

/// What happened and what to check. Allocates nothing.
[[nodiscard]] ShortText alarm_text(const Alarm& alarm);

}  // namespace ionpilot

#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/capabilities.h"
#include "base/request.h"

namespace ionpilot {

// A source that does not execute requests has no limits, whatever it declares.

[[nodiscard]] bool can_isolate(const Capabilities& instrument, MzRange window) noexcept;
[[nodiscard]] bool can_run(const Capabilities& instrument, const Request& request) noexcept;

/// A sentence for each limit that the requests break, with what they ask and what the instrument offers.
[[nodiscard]] std::vector<std::string> broken_limits(const Capabilities& instrument,
                                                     std::span<const Request> requests);

}  // namespace ionpilot

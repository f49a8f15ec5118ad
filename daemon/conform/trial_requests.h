#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/capabilities.h"
#include "base/request.h"
#include "base/scan.h"

namespace ionpilot::conform {

/// Everyday scans within the instrument's limits: MS1, MS2 and, where they are declared, MS3 and FAIMS.
/// They have no ids yet.
[[nodiscard]] std::vector<Request> ordinary_requests(const Capabilities& instrument);

/// One that is a little beyond a single limit, if any limit is declared.
[[nodiscard]] std::optional<Request> excessive_request(const Capabilities& instrument);

/// The first way in which a scan is not what was asked for. Only its level and precursor have to be stated.
[[nodiscard]] std::optional<std::string> departure(const Request& asked, const ScanHeader& got);

}  // namespace ionpilot::conform

#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "method/method.h"
#include "wire/adapter_client.h"

namespace ionpilot {

/// Serves one run into `folder` while `adapter` feeds it, over the same socket code and loop as a separate
/// daemon. `adapter` runs on the calling thread, once the index is loaded. Its link stops on `stop_fd` or,
/// without one, on a signal from then on; no other thread of ours may be running in that case.
void serve_in_process(Method method, const std::filesystem::path& folder, bool force,
                      std::optional<int> stop_fd,
                      const std::function<void(SocketContext&, const ClientSettings&)>& adapter,
                      bool reports = true);

}  // namespace ionpilot

#pragma once

#include <filesystem>
#include <functional>

#include "method/method.h"
#include "wire/adapter_client.h"

namespace ionpilot {

/// Serves one run into `folder` while `adapter` feeds it, over the same socket code and loop as a separate
/// daemon. `adapter` runs on the calling thread, once the index is loaded.
void serve_in_process(Method method, const std::filesystem::path& folder, bool force,
                      const std::function<void(SocketContext&, ClientSettings)>& adapter);

}  // namespace ionpilot

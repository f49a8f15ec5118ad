#include "service/in_process.h"

#include <chrono>
#include <future>
#include <utility>

#include "service/service.h"

namespace ionpilot {

void serve_in_process(Method method, const std::filesystem::path& folder, bool force,
                      const std::function<void(SocketContext&, ClientSettings)>& adapter) {
    // Neither side can vanish, and a slow disk or a suspended process must not look as if one had.
    constexpr std::chrono::days never{24};
    const ServiceSettings settings{
        .folder = folder, .once = true, .force = force, .timeout = never, .reconnect_window = never};
    SocketContext context;
    Service service(std::move(method), settings, context, "inproc://daemon");
    std::future<void> daemon = std::async(std::launch::async, [&] { service.run(); });
    try {
        adapter(context, {.endpoint = service.endpoint(), .patience = never});
    } catch (...) {
        service.stop();
        // If the daemon failed, that is the cause.
        daemon.get();
        throw;
    }
    service.stop();
    daemon.get();
}

}  // namespace ionpilot

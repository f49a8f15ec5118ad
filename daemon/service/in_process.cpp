#include "service/in_process.h"

#include <chrono>
#include <future>
#include <utility>

#include <spdlog/spdlog.h>

#include "output/printable.h"
#include "service/service.h"
#include "service/stop_signals.h"

namespace ionpilot {

void serve_in_process(Method method, const std::filesystem::path& folder, bool force,
                      std::optional<int> stop_fd,
                      const std::function<void(SocketContext&, const ClientSettings&)>& adapter,
                      bool reports) {
    // Neither side can vanish, and a slow disk or a suspended process must not look as if one had.
    constexpr std::chrono::days never{24};
    const ServiceSettings settings{.folder = folder,
                                   .once = true,
                                   .force = force,
                                   .resumes = false,
                                   .reports = reports,
                                   .timeout = never,
                                   .reconnect_window = never};
    SocketContext context;
    Service service(std::move(method), settings, context, "inproc://daemon");
    std::optional<StopSignals> signals;
    if (!stop_fd) stop_fd = signals.emplace().fd();
    std::future<void> daemon = std::async(std::launch::async, [&] { service.run(); });
    try {
        adapter(context,
                {.endpoint = service.endpoint(),
                 .patience = never,
                 .stop_fd = *stop_fd,
                 .on_warning = [](std::string_view warning) { spdlog::warn("{}", printable(warning)); }});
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

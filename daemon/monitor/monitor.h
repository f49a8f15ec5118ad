#pragma once

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "control/orders.h"
#include "control/publisher.h"
#include "monitor/http_server.h"
#include "run/latest.h"
#include "run/run_summary.h"

namespace ionpilot {

class RunPicture;

/// The page, the metrics and the health check of docs/monitor.md. It learns of a run from the publisher's
/// thread and from a status that the loop shares, so the loop never waits for it or for a client.
class Monitor final : public EventWatcher {
public:
    /// Binds the port. Throws InputError.
    explicit Monitor(const HttpAddress& address);
    ~Monitor();

    [[nodiscard]] std::string url() const { return server_.address().url(); }
    [[nodiscard]] bool is_on_loopback() const noexcept { return server_.is_on_loopback(); }

    /// On a thread of its own, until `stop_fd` is readable.
    void run(int stop_fd);

    // Recorder thread only, while the loop has no run and no event is waiting.

    /// Returns where the loop is to write the run's status. The index, or null, lasts until `end_run`.
    [[nodiscard]] Latest<RunStatus>& begin_run(const RunDescription& run, const Method& method,
                                               std::string folder, const PeptideIndex* index);
    void end_run(const RunSummary& summary);

private:
    void watch(const journal::Event& event) override;
    void caught_up(std::uint64_t events_missed) override;

    [[nodiscard]] std::optional<HttpContent> content_of(std::string_view path);
    [[nodiscard]] const std::string& state_json();

    std::mutex mutex_;  ///< For the next four. The loop writes the first without it.
    Latest<RunStatus> status_;
    std::unique_ptr<RunPicture> picture_;
    std::uint64_t runs_begun_ = 0;
    std::uint64_t events_missed_ = 0;

    // The server's thread only.
    std::string page_;
    std::string state_json_;
    std::chrono::steady_clock::time_point state_expires_;
    HttpServer server_;
};

}  // namespace ionpilot

#include "monitor/monitor.h"

#include <utility>

#include <nlohmann/json.hpp>

#include "monitor/metrics_text.h"
#include "monitor/run_picture.h"
#include "report/packed_column.h"
#include "run/background.h"
#include "web/page.h"

namespace ionpilot {

Monitor::Monitor(const HttpAddress& address)
    : page_(page_html({.title = "ionpilot monitor",
                       .data_json = "null",
                       .scripts = {"columns.js", "spectrum.js", "run_plots.js", "monitor.js"},
                       .asks_its_server = true})),
      server_(address, [this](std::string_view path) { return content_of(path); }) {}

Monitor::~Monitor() = default;

void Monitor::run(int stop_fd) {
    // Not the lowest, since the recorder may have to wait for the lock that this thread holds.
    lower_thread_priority(10);
    server_.run(stop_fd);
}

Latest<RunStatus>& Monitor::begin_run(const RunDescription& run, const Method& method, std::string folder,
                                      const PeptideIndex* index) {
    auto picture = std::make_unique<RunPicture>(run, method, std::move(folder), index);
    const std::lock_guard lock(mutex_);
    picture_.swap(picture);
    status_.write({});
    ++runs_begun_;
    return status_;
}

void Monitor::end_run(const RunSummary& summary) {
    const std::lock_guard lock(mutex_);
    picture_->add(status_.read());
    picture_->end(summary);
}

void Monitor::watch(const journal::Event& event) {
    const std::lock_guard lock(mutex_);
    if (picture_ && !picture_->has_ended()) picture_->add(event);
}

void Monitor::caught_up(std::uint64_t events_missed) {
    const std::lock_guard lock(mutex_);
    events_missed_ = events_missed;
    if (picture_) picture_->add(status_.read());
}

std::optional<HttpContent> Monitor::content_of(std::string_view path) {
    if (path == "/") return HttpContent{"text/html; charset=utf-8", page_};
    if (path == "/healthz") return HttpContent{"text/plain; charset=utf-8", "ok\n"};
    if (path == "/state.json") return HttpContent{"application/json", state_json()};
    if (path != "/metrics") return std::nullopt;
    const std::lock_guard lock(mutex_);
    return HttpContent{"text/plain; version=0.0.4; charset=utf-8",
                       metrics_text({runs_begun_, events_missed_}, picture_.get())};
}

/// Made at most twice a second, however many pages are open.
const std::string& Monitor::state_json() {
    const auto now = std::chrono::steady_clock::now();
    if (now < state_expires_) return state_json_;
    state_expires_ = now + std::chrono::milliseconds(500);
    std::unique_lock lock(mutex_);
    const nlohmann::json state{{"runs", runs_begun_},
                               {"events_missed", events_missed_},
                               {"run", picture_ ? picture_->json() : nlohmann::json()}};
    lock.unlock();
    return state_json_ = page_data_text(state);
}

}  // namespace ionpilot

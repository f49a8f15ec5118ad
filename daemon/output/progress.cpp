#include "output/progress.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <vector>

#include <spdlog/sinks/ansicolor_sink.h>
#include <spdlog/spdlog.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "output/printable.h"

namespace ionpilot {
namespace {

/// The last line of the terminal, which bars and the log take turns at. Any thread.
///
/// It has no thread of its own, which would take the signals that StopSignals blocks later on.
class StatusLine {
public:
    void enable() noexcept { enabled_ = true; }

    void add(const Progress& bar) {
        if (!enabled_) return;
        const std::lock_guard lock(mutex_);
        bars_.push_back(&bar);
        draw();
    }

    void remove(const Progress& bar) noexcept {
        if (!enabled_) return;
        const std::lock_guard lock(mutex_);
        const bool was_drawn = bars_.front() == &bar;
        std::erase(bars_, &bar);
        if (was_drawn) replace_with("");
    }

    void refresh() {
        constexpr std::chrono::milliseconds interval{100};
        if (!enabled_) return;
        const std::unique_lock lock(mutex_, std::try_to_lock);
        if (lock && std::chrono::steady_clock::now() - drawn_at_ >= interval) draw();
    }

    /// Clears the line even without a bar, since a script may run another ionpilot on the same terminal.
    void write_above(const std::function<void()>& write) {
        if (!enabled_) return write();
        const std::lock_guard lock(mutex_);
        replace_with("");
        write();
        draw();
    }

private:
    void draw() {
        if (bars_.empty()) return;
        winsize size{};
        const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
        replace_with(bars_.front()->line(known ? size.ws_col : 80).c_str());
        drawn_at_ = std::chrono::steady_clock::now();
    }

    /// A job in the background leaves the line to the shell's prompt.
    static void replace_with(const char* text) noexcept {
        const pid_t foreground = tcgetpgrp(STDERR_FILENO);
        if (foreground < 0 || foreground == getpgrp()) std::fprintf(stderr, "\r%s\x1b[K", text);
    }

    bool enabled_ = false;
    std::mutex mutex_;
    std::vector<const Progress*> bars_;
    std::chrono::steady_clock::time_point drawn_at_;
};

StatusLine status_line;

class SinkAboveBars : public spdlog::sinks::ansicolor_stderr_sink_mt {
public:
    void log(const spdlog::details::log_msg& message) override {
        status_line.write_above([&] { spdlog::sinks::ansicolor_stderr_sink_mt::log(message); });
    }
};

std::string minutes_and_seconds(double duration_s) {
    constexpr double longest_s = 999 * 60 + 59;
    const auto whole_s = static_cast<int>(std::min(duration_s, longest_s));
    return fmt::format("{}:{:02}", whole_s / 60, whole_s % 60);
}

/// Counts bytes, since no character takes more columns than it has of them.
std::string_view cut_to_columns(std::string_view text, std::size_t columns) {
    while (columns > 0 && columns < text.size() && (text[columns] & 0xC0) == 0x80) --columns;
    return text.substr(0, columns);
}

}  // namespace

void log_to_standard_error() {
    spdlog::set_default_logger(
        std::make_shared<spdlog::logger>("ionpilot", std::make_shared<SinkAboveBars>()));
    spdlog::set_pattern("%H:%M:%S %^%l%$: %v");
}

void enable_progress_bars() {
    const char* terminal = std::getenv("TERM");
    if (isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb"))
        status_line.enable();
}

Progress::Progress(std::string_view label) : label_(printable(label)) {
    status_line.add(*this);
}

Progress::~Progress() {
    status_line.remove(*this);
}

void Progress::update(double share) {
    share_.store(share > 0 ? std::min(share, 1.0) : 0, std::memory_order_relaxed);
    status_line.refresh();
}

std::string Progress::line(std::size_t columns) const {
    constexpr std::size_t widest_figures = std::string_view(" [] 100% 999:59, 999:59 left ").size();
    const double share = share_.load(std::memory_order_relaxed);
    const double elapsed_s =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    const std::size_t room = columns - std::min(columns, widest_figures);
    const std::size_t cells = std::min<std::size_t>(room / 3, 30);

    std::string text =
        fmt::format("{} [{:<{}}] {:3}% {}", cut_to_columns(label_, room - cells),
                    std::string(static_cast<std::size_t>(share * static_cast<double>(cells)), '#'), cells,
                    static_cast<int>(100 * share), minutes_and_seconds(elapsed_s));
    if (elapsed_s >= 2 && share >= 0.01 && share < 1)
        text += fmt::format(", {} left", minutes_and_seconds(elapsed_s * (1 - share) / share));
    return std::string(cut_to_columns(text, columns - 1));
}

}  // namespace ionpilot

#pragma once

#include <atomic>
#include <chrono>
#include <string>
#include <string_view>

#include "base/progress_callback.h"

namespace ionpilot {

/// Sends spdlog's lines to standard error, above any bar. Call it before there are other threads.
void log_to_standard_error();

/// Lets bars be drawn, if standard error is a terminal that can redraw a line. Likewise before other threads.
void enable_progress_bars();

/// A bar on standard error for as long as it lives. Let it go before printing to standard output.
///
/// Of several at once the oldest is drawn, so work that is part of larger work needs no care. Any thread may
/// call it but the loop's: drawing takes a lock and waits for the terminal.
class Progress {
public:
    /// `label` is a phrase such as "searching a.mzML", and may hold anybody's text.
    explicit Progress(std::string_view label);
    ~Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    /// `share` is from 0 to 1. Cheap enough for every scan: it draws ten times a second at most.
    void update(double share);

    /// For the layers below, and valid while this lives.
    [[nodiscard]] ProgressCallback callback() {
        return [this](double share) { update(share); };
    }

    /// As it is drawn, in fewer than `columns`.
    [[nodiscard]] std::string line(std::size_t columns) const;

private:
    std::string label_;
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
    std::atomic<double> share_ = 0;
};

}  // namespace ionpilot

#pragma once

namespace ionpilot {

/// From its construction to the end of the process, SIGINT, SIGTERM and SIGHUP (unless under nohup) make a
/// descriptor readable instead of ending the process, and a closed terminal or pipe cannot end it either.
///
/// Construct it while no other thread of ours runs: threads inherit the mask that it sets.
class StopSignals {
public:
    StopSignals();
    ~StopSignals();
    StopSignals(const StopSignals&) = delete;
    StopSignals& operator=(const StopSignals&) = delete;

    /// For poll(2) on any thread. Once readable it stays so.
    [[nodiscard]] int fd() const noexcept { return fd_; }

private:
    int fd_;
};

}  // namespace ionpilot

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <sys/types.h>

#include "support/scratch_folder.h"

namespace ionpilot::test {

using Words = std::vector<std::string>;

struct Finished {
    int status = 0;  ///< The exit status, or 128 plus the signal that ended the process.
    std::string out;
    std::string err;
};

/// The `ionpilot` that was built beside this test, running. It is killed with this object.
/// Its cache is the build folder's `test-cache`, unless `environment` (NAME=value) sets XDG_CACHE_HOME.
/// A wait that lasts four minutes throws.
class ChildProcess {
public:
    explicit ChildProcess(const Words& arguments, const Words& environment = {});
    ~ChildProcess();
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    /// Waits for a line of standard error that holds `text`, and returns the rest of that line.
    /// Throws if the process ends without one.
    std::string wait_for_log(std::string_view text);
    /// Its standard error so far.
    [[nodiscard]] std::string log() const { return read_whole_file(streams_ / "err"); }
    [[nodiscard]] pid_t id() const noexcept { return pid_; }
    void send_signal(int signal) const;
    Finished wait();

private:
    bool has_ended();

    ScratchFolder streams_;
    pid_t pid_ = 0;
    std::optional<int> status_;
};

inline Finished run_ionpilot(const Words& arguments, const Words& environment = {}) {
    return ChildProcess(arguments, environment).wait();
}

}  // namespace ionpilot::test

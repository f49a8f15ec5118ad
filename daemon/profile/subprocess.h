#pragma once

#include <atomic>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include <sys/types.h>

namespace ionpilot {

/// A server in a process of its own, which ends with this object or with the thread that made it. Its log
/// passes on to ours until it listens, and from then on only its errors do.
class Subprocess {
public:
    /// Returns once it has logged "listening on ENDPOINT". Throws if it ends first, with an InputError if its
    /// status says so.
    Subprocess(const std::filesystem::path& program, std::vector<std::string> arguments);
    ~Subprocess();
    Subprocess(const Subprocess&) = delete;
    Subprocess& operator=(const Subprocess&) = delete;

    [[nodiscard]] const std::string& endpoint() const noexcept { return endpoint_; }
    [[nodiscard]] bool has_ended() const noexcept { return has_ended_; }

private:
    [[nodiscard]] std::string read_line() const;

    pid_t pid_ = -1;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> log_{nullptr, std::fclose};
    std::string endpoint_;
    std::atomic<bool> has_ended_ = false;
    std::thread relay_;
};

}  // namespace ionpilot

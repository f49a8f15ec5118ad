#include "profile/subprocess.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/input_error.h"

namespace ionpilot {
namespace {

/// Between fork and exec, so it allocates nothing. A group of its own keeps the terminal's Ctrl-C from it.
[[noreturn]] void become(char* const* arguments, int log) noexcept {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    dup2(log, STDERR_FILENO);
    execv(arguments[0], arguments);
    _exit(1);
}

/// What follows a log line's level, or nothing if it has another.
std::string_view logged_after(std::string_view mark, std::string_view line) {
    const std::size_t at = line.find(mark);
    return at == std::string_view::npos ? std::string_view()
                                        : line.substr(at + mark.size(), line.size() - at - mark.size() - 1);
}

}  // namespace

Subprocess::Subprocess(const std::filesystem::path& program, std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), program);
    std::vector<char*> pointers(arguments.size() + 1);
    for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) == 0) pid_ = fork();
    if (pid_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
    if (pid_ == 0) become(pointers.data(), ends[1]);
    close(ends[1]);
    log_.reset(fdopen(ends[0], "r"));

    std::string complaint;
    for (std::string line = read_line(); !line.empty(); line = read_line()) {
        endpoint_ = logged_after(" info: listening on ", line);
        if (!endpoint_.empty()) break;
        if (const auto text = logged_after(" info: ", line); !text.empty()) spdlog::info("{}", text);
        if (const auto text = logged_after(" warning: ", line); !text.empty()) spdlog::warn("{}", text);
        complaint = line.substr(0, line.size() - 1);
    }
    if (endpoint_.empty()) {
        int status = 0;
        waitpid(pid_, &status, 0);
        if (WIFEXITED(status) && WEXITSTATUS(status) == 2) throw InputError(complaint);
        throw std::runtime_error(
            fmt::format("`ionpilot {}` ended before it listened: {}", arguments[1], complaint));
    }
    relay_ = std::thread([this] {
        for (std::string line = read_line(); !line.empty(); line = read_line()) {
            if (const auto text = logged_after(" error: ", line); !text.empty()) spdlog::error("{}", text);
            if (const auto text = logged_after(" warning: carrying on ", line); !text.empty())
                spdlog::warn("carrying on {}", text);
        }
        has_ended_ = true;
    });
}

Subprocess::~Subprocess() {
    kill(pid_, SIGTERM);
    waitpid(pid_, nullptr, 0);
    relay_.join();
}

/// With its newline, and so empty only at the end.
std::string Subprocess::read_line() const {
    std::string line;
    for (int c = 0; c != '\n' && (c = std::fgetc(log_.get())) != EOF;) line += static_cast<char>(c);
    return line;
}

}  // namespace ionpilot

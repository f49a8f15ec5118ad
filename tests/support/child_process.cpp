#include "support/child_process.h"

#include <chrono>
#include <csignal>
#include <stdexcept>
#include <system_error>
#include <thread>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ionpilot::test {
namespace {

std::vector<char*> null_terminated(Words& words) {
    std::vector<char*> pointers;
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    return pointers;
}

template <typename Condition>
void poll_until(const Condition& condition, const std::filesystem::path& log) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(4);
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) {
            throw std::runtime_error("gave up waiting for ionpilot, which logged:\n" + read_whole_file(log));
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
}

}  // namespace

ChildProcess::ChildProcess(const Words& arguments, const Words& environment) {
    const std::filesystem::path build = std::filesystem::read_symlink("/proc/self/exe").parent_path();
    Words command{build / "ionpilot"};
    command.insert(command.end(), arguments.begin(), arguments.end());
    // Of several variables with one name, getenv finds the first.
    Words variables = environment;
    variables.push_back("XDG_CACHE_HOME=" + (build / "test-cache").string());
    for (char** variable = environ; *variable != nullptr; ++variable) variables.emplace_back(*variable);

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, streams_.write("out", "").c_str(), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, streams_.write("err", "").c_str(), O_WRONLY, 0);
    const int error = posix_spawn(&pid_, command.front().c_str(), &files, nullptr,
                                  null_terminated(command).data(), null_terminated(variables).data());
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) throw std::system_error(error, std::generic_category(), "cannot run " + command.front());
}

ChildProcess::~ChildProcess() {
    if (status_) return;
    kill(pid_, SIGKILL);
    waitpid(pid_, nullptr, 0);
}

bool ChildProcess::has_ended() {
    int state = 0;
    if (!status_ && waitpid(pid_, &state, WNOHANG) == pid_) {
        status_ = WIFEXITED(state) ? WEXITSTATUS(state) : 128 + WTERMSIG(state);
    }
    return status_.has_value();
}

std::string ChildProcess::wait_for_log(std::string_view text) {
    std::string rest;
    const auto logged = [&] {
        const bool ended = has_ended();
        const std::string log = read_whole_file(streams_ / "err");
        const std::size_t start = log.find(text);
        const std::size_t end = log.find('\n', start);
        if (end == std::string::npos) {
            if (ended)
                throw std::runtime_error("ionpilot never logged \"" + std::string(text) + "\":\n" + log);
            return false;
        }
        rest = log.substr(start + text.size(), end - start - text.size());
        return true;
    };
    poll_until(logged, streams_ / "err");
    return rest;
}

void ChildProcess::send_signal(int signal) const {
    if (!status_) kill(pid_, signal);
}

Finished ChildProcess::wait() {
    poll_until([this] { return has_ended(); }, streams_ / "err");
    return {*status_, read_whole_file(streams_ / "out"), read_whole_file(streams_ / "err")};
}

}  // namespace ionpilot::test

#include "output/atomic_file.h"

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace ionpilot {
namespace {

[[noreturn]] void throw_write_failure(const std::filesystem::path& path) {
    throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                            "cannot write " + path.string());
}

bool sync_to_disk(const std::filesystem::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    // EINVAL comes from a file system that has no sync to offer.
    const bool synced = fsync(descriptor) == 0 || errno == EINVAL;
    close(descriptor);
    return synced;
}

std::array<char, PATH_MAX> removed_on_signal{};

void remove_and_raise(int signal) {
    unlink(removed_on_signal.data());
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path path)
    : path_(std::move(path)),
      temporary_(fmt::format("{}.{}.partial", path_.string(), getpid())),
      stream_(temporary_, std::ios::binary) {
    if (!stream_) throw_write_failure(path_);
}

AtomicFile::~AtomicFile() {
    std::error_code ignored;
    std::filesystem::remove(temporary_, ignored);
}

void AtomicFile::remove_if_interrupted() const {
    temporary_.native().copy(removed_on_signal.data(), removed_on_signal.size() - 1);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        if (std::signal(signal, remove_and_raise) == SIG_IGN) std::signal(signal, SIG_IGN);
    }
}

void AtomicFile::commit() {
    errno = 0;
    stream_.close();
    if (!stream_ || !sync_to_disk(temporary_)) throw_write_failure(path_);
    std::filesystem::rename(temporary_, path_);
}

void write_file_atomically(const std::filesystem::path& path, std::string_view bytes) {
    AtomicFile file(path);
    file.stream() << bytes;
    file.commit();
}

}  // namespace ionpilot

#include "record/journal_file.h"

#include <cerrno>
#include <tuple>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/input_error.h"

namespace ionpilot {
namespace {

std::error_code last_system_error() {
    return {errno, std::generic_category()};
}

class Descriptor {
public:
    Descriptor(const std::filesystem::path& path, int flags)
        : fd_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
    ~Descriptor() {
        if (fd_ >= 0) close(fd_);
    }
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;

    [[nodiscard]] int get() const noexcept { return fd_; }
    /// False only if someone else has the lock: a file system may offer none.
    [[nodiscard]] bool lock(int kind) const noexcept {
        return flock(fd_, kind | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    }

private:
    int fd_;
};

class DiskJournal final : public JournalFile {
public:
    DiskJournal(const std::filesystem::path& path, std::uint64_t kept_bytes)
        : file_(path, O_WRONLY | O_CREAT), size_(static_cast<off_t>(kept_bytes)) {
        if (file_.get() < 0) throw std::system_error(last_system_error(), "cannot write " + path.string());
        if (!file_.lock(LOCK_EX)) throw InputError(path.string() + " is being written by another run");
        drop_what_follows();
        // Without this, a power cut could take the file's name with it.
        fsync(Descriptor(path.parent_path(), O_RDONLY | O_DIRECTORY).get());
    }

    std::error_code append(std::span<const std::uint8_t> bytes) noexcept override {
        for (off_t done = 0; done < std::ssize(bytes);) {
            const auto rest = bytes.subspan(static_cast<std::size_t>(done));
            const ssize_t written = pwrite(file_.get(), rest.data(), rest.size(), size_ + done);
            if (written < 0 && errno == EINTR) continue;
            if (written <= 0) {
                const std::error_code error =
                    written < 0 ? last_system_error() : make_error_code(std::errc::io_error);
                drop_what_follows();
                return error;
            }
            done += written;
        }
        size_ += std::ssize(bytes);
        return {};
    }

    std::error_code sync() noexcept override {
        // EINVAL comes from a file system that has no sync to offer.
        return fdatasync(file_.get()) == 0 || errno == EINVAL ? std::error_code() : last_system_error();
    }

private:
    /// If this fails too, the next append writes over those bytes, and a reader passes over what is left.
    void drop_what_follows() const noexcept { std::ignore = ftruncate(file_.get(), size_); }

    Descriptor file_;
    off_t size_;
};

}  // namespace

std::unique_ptr<JournalFile> open_journal_file(const std::filesystem::path& path, std::uint64_t kept_bytes) {
    return std::make_unique<DiskJournal>(path, kept_bytes);
}

std::shared_ptr<const void> claim_journal(const std::filesystem::path& journal) {
    auto file = std::make_shared<const Descriptor>(journal, O_RDONLY);
    if (!file->lock(LOCK_EX))
        throw InputError(journal.string() + ": the run is still going on, or is being recovered");
    return file;
}

bool is_being_written(const std::filesystem::path& journal) {
    return !Descriptor(journal, O_RDONLY).lock(LOCK_SH);
}

}  // namespace ionpilot

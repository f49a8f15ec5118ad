#pragma once

#include <filesystem>
#include <fstream>
#include <ostream>
#include <string_view>

namespace ionpilot {

/// A file that appears whole or not at all. It is written under a temporary name beside its own, which
/// commit() replaces; without a commit the temporary is removed. Failures throw std::system_error.
class AtomicFile {
public:
    explicit AtomicFile(std::filesystem::path path);
    ~AtomicFile();
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    /// A failed write does not throw here: commit() reports it.
    [[nodiscard]] std::ostream& stream() noexcept { return stream_; }

    /// Has the temporary removed also if SIGINT, SIGTERM or SIGHUP ends the process. For one file of a
    /// process.
    void remove_if_interrupted() const;

    /// Syncs the bytes to disk and gives the file its name.
    void commit();

private:
    std::filesystem::path path_;
    std::filesystem::path temporary_;
    std::ofstream stream_;
};

void write_file_atomically(const std::filesystem::path& path, std::string_view bytes);

}  // namespace ionpilot

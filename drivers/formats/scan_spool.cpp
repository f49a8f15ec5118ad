#include "formats/scan_spool.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <type_traits>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace ionpilot {
namespace {

/// Stands before a scan's id and arrays.
struct SpooledHead {
    ScanHeader header;
    std::size_t id_bytes;
    std::size_t peaks;
};
static_assert(std::is_trivially_copyable_v<SpooledHead>);

std::string temporary_folder() {
    const char* folder = std::getenv("TMPDIR");
    return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

}  // namespace

ScanSpool::ScanSpool() : folder_(temporary_folder()), file_(nullptr, std::fclose) {
    std::string name = folder_ + "/ionpilot-scans-XXXXXX";
    const int descriptor = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor < 0) fail();
    unlink(name.c_str());
    file_.reset(fdopen(descriptor, "w+b"));
    if (!file_) {
        close(descriptor);
        fail();
    }
}

void ScanSpool::add(const RecordedScan& scan) {
    entries_.push_back({scan.header.time_s, ftello(file_.get())});
    const SpooledHead head{scan.header, scan.id.size(), scan.mz.size()};
    put(&head, sizeof head);
    put(scan.id.data(), head.id_bytes);
    put(scan.mz.data(), head.peaks * sizeof(Mz));
    put(scan.intensity.data(), head.peaks * sizeof(float));
}

void ScanSpool::sort() {
    if (std::fflush(file_.get()) != 0) fail();
    std::ranges::stable_sort(entries_, {}, &Entry::time_s);
}

bool ScanSpool::take(RecordedScan& scan) {
    if (taken_ == entries_.size()) return false;
    if (fseeko(file_.get(), entries_[taken_++].offset, SEEK_SET) != 0) fail();
    SpooledHead head{};
    get(&head, sizeof head);
    scan.header = head.header;
    scan.id.resize(head.id_bytes);
    scan.mz.resize(head.peaks);
    scan.intensity.resize(head.peaks);
    get(scan.id.data(), head.id_bytes);
    get(scan.mz.data(), head.peaks * sizeof(Mz));
    get(scan.intensity.data(), head.peaks * sizeof(float));
    return true;
}

double ScanSpool::progress() const noexcept {
    return entries_.empty() ? 1 : static_cast<double>(taken_) / static_cast<double>(entries_.size());
}

void ScanSpool::put(const void* bytes, std::size_t size) {
    if (size > 0 && std::fwrite(bytes, size, 1, file_.get()) != 1) fail();
}

void ScanSpool::get(void* bytes, std::size_t size) {
    if (size > 0 && std::fread(bytes, size, 1, file_.get()) != 1) fail();
}

void ScanSpool::fail() const {
    const int error = errno;
    throw std::system_error(
        error, std::generic_category(),
        fmt::format("cannot sort the scans by time in {} (set TMPDIR to a folder with room)", folder_));
}

}  // namespace ionpilot

#include "identification/mapped_bytes.h"

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

namespace ionpilot {

MappedBytes::MappedBytes(const std::filesystem::path& file) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    struct stat status {};
    void* data = MAP_FAILED;
    if (descriptor >= 0 && fstat(descriptor, &status) == 0) {
        size_ = mapped_ = static_cast<std::size_t>(status.st_size);
        data =
            size_ == 0 ? nullptr : mmap(nullptr, size_, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
    }
    const int error = errno;
    if (descriptor >= 0) close(descriptor);
    if (data == MAP_FAILED)
        throw std::system_error(error, std::generic_category(), "cannot read " + file.string());
    data_ = static_cast<std::byte*>(data);
}

MappedBytes::MappedBytes(MappedBytes&& other) noexcept {
    *this = std::move(other);
}

MappedBytes& MappedBytes::operator=(MappedBytes&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(mapped_, other.mapped_);
    return *this;
}

MappedBytes::~MappedBytes() {
    if (data_ != nullptr) munmap(data_, mapped_);
}

void MappedBytes::append(std::span<const std::byte> more) {
    if (size_ + more.size() > mapped_) {
        constexpr std::size_t spare_bytes = std::size_t{16} << 20;
        const std::size_t wanted = size_ + more.size() + spare_bytes;
        void* data = data_ == nullptr
                         ? mmap(nullptr, wanted, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                         : mremap(data_, mapped_, wanted, MREMAP_MAYMOVE);
        if (data == MAP_FAILED)
            throw std::system_error(errno, std::generic_category(), "cannot map more memory");
        data_ = static_cast<std::byte*>(data);
        mapped_ = wanted;
    }
    std::ranges::copy(more, data_ + size_);
    size_ += more.size();
}

}  // namespace ionpilot

#pragma once

#include <cstddef>
#include <filesystem>
#include <span>

namespace ionpilot {

/// Page-aligned bytes that are all resident: a file's, or those appended. Failures throw std::system_error.
class MappedBytes {
public:
    MappedBytes() = default;
    /// Maps a regular file, read-only. Replacing or removing the file afterwards does no harm.
    explicit MappedBytes(const std::filesystem::path& file);
    MappedBytes(MappedBytes&& other) noexcept;
    MappedBytes& operator=(MappedBytes&& other) noexcept;
    ~MappedBytes();

    /// Not for a file's bytes. Growing moves pages rather than copying them, so it needs no second copy's
    /// room.
    void append(std::span<const std::byte> more);

    [[nodiscard]] std::span<const std::byte> bytes() const noexcept { return {data_, size_}; }

private:
    std::byte* data_ = nullptr;
    std::size_t size_ = 0;
    std::size_t mapped_ = 0;
};

}  // namespace ionpilot

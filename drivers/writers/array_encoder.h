#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

struct libdeflate_compressor;

namespace ionpilot {

/// Packs the peak arrays of mzML with zlib and base64, reusing its buffers. One thread at a time.
class ArrayEncoder {
public:
    ArrayEncoder();

    /// Valid until the next call. No bytes give no text, as mzML asks.
    [[nodiscard]] std::string_view encode(std::span<const std::byte> bytes);

private:
    std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
    std::vector<std::uint8_t> packed_;
    std::string text_;
};

}  // namespace ionpilot

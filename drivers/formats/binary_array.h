#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

struct libdeflate_decompressor;

namespace ionpilot {

/// How an array of numbers is packed under its base64.
struct ArrayEncoding {
    enum class Number : std::uint8_t { unstated, float32, float64, int32, int64 };
    enum class Numpress : std::uint8_t { none, linear, positive_integer, short_logged_float };

    Number number = Number::unstated;  ///< Has no bearing on a Numpress array.
    Numpress numpress = Numpress::none;
    bool zlib = false;
    std::endian byte_order = std::endian::little;
};

/// Unpacks the peak arrays of mzML and mzXML, reusing its buffers. One thread at a time.
class ArrayDecoder {
public:
    enum class Outcome : std::uint8_t { decoded, damaged, too_long };

    ArrayDecoder();

    /// Replaces `values`. Memory is bounded by the text and `max_values`, whatever the data claims.
    [[nodiscard]] Outcome decode(std::string_view base64, const ArrayEncoding& encoding,
                                 std::size_t max_values, std::vector<double>& values);

private:
    /// Points `bytes` at their inflated form.
    [[nodiscard]] Outcome inflate_bytes(std::span<const std::uint8_t>& bytes, std::size_t max_bytes);

    std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor_;
    std::vector<std::uint8_t> packed_;
    std::vector<std::uint8_t> inflated_;
};

}  // namespace ionpilot

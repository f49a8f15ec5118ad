#include "formats/binary_array.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <new>
#include <optional>
#include <utility>

#include <libdeflate.h>
#include <libmsnumpress/MSNumpress.hpp>

#include "base/names.h"

namespace ionpilot {
namespace {

using ByteSpan = std::span<const std::uint8_t>;

/// The Numpress library may read a few bytes past the end of a damaged array, so buffers have this to spare.
constexpr std::size_t numpress_overrun_bytes = 8;
constexpr std::size_t numpress_scale_bytes = 8;

constexpr std::uint32_t not_base64 = 1U << 24;

/// For each place in a group of four characters, the bits that a character adds to the group's three bytes.
constexpr auto base64_bits = [] {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::array<std::uint32_t, 256>, 4> bits{};
    for (std::size_t place = 0; place < bits.size(); ++place) {
        bits[place].fill(not_base64);
        for (std::uint32_t value = 0; value < digits.size(); ++value) {
            bits[place][static_cast<unsigned char>(digits[value])] = value << (18 - 6 * place);
        }
    }
    return bits;
}();

std::optional<ByteSpan> decode_base64(std::string_view text, std::vector<std::uint8_t>& buffer) {
    buffer.resize(std::max(buffer.size(), text.size() / 4 * 3 + 3 + numpress_overrun_bytes));
    std::uint8_t* out = buffer.data();
    const auto bits = [&](std::size_t place, std::size_t at) {
        return base64_bits[place][static_cast<unsigned char>(text[at])];
    };
    const auto put = [&](std::uint32_t group, std::size_t bytes) {
        out[0] = static_cast<std::uint8_t>(group >> 16);
        out[1] = static_cast<std::uint8_t>(group >> 8);
        out[2] = static_cast<std::uint8_t>(group);
        out += bytes;
    };

    std::size_t at = 0;
    for (; at + 4 <= text.size(); at += 4) {
        const std::uint32_t group = bits(0, at) | bits(1, at + 1) | bits(2, at + 2) | bits(3, at + 3);
        if (group >= not_base64) break;
        put(group, 3);
    }
    // What is left is the padded end, or text that is wrapped or indented.
    std::uint32_t group = 0;
    std::size_t place = 0;
    for (; at < text.size() && text[at] != '='; ++at) {
        if (is_blank(text[at])) continue;
        group |= bits(place++, at);
        if (group >= not_base64) return std::nullopt;
        if (place == 4) put(std::exchange(group, 0), std::exchange(place, 0) - 1);
    }
    if (place == 1 || text.find_first_not_of("= \t\r\n", at) != std::string_view::npos) return std::nullopt;
    if (place > 1) put(group, place - 1);
    return ByteSpan(buffer.data(), out);
}

template <typename Stored>
bool unpack_numbers(ByteSpan bytes, std::endian byte_order, std::vector<double>& values) {
    if (bytes.size() % sizeof(Stored) != 0) return false;
    values.resize(bytes.size() / sizeof(Stored));
    for (std::size_t i = 0; i < values.size(); ++i) {
        std::array<std::uint8_t, sizeof(Stored)> stored;
        std::memcpy(stored.data(), &bytes[i * sizeof(Stored)], sizeof(Stored));
        if (byte_order != std::endian::native) std::ranges::reverse(stored);
        values[i] = static_cast<double>(std::bit_cast<Stored>(stored));
    }
    return true;
}

bool unpack_numpress(ByteSpan bytes, ArrayEncoding::Numpress kind, std::vector<double>& values) {
    namespace numpress = ms::numpress::MSNumpress;
    using enum ArrayEncoding::Numpress;
    if (kind != positive_integer && bytes.size() == numpress_scale_bytes) return true;
    if (kind == short_logged_float && bytes.size() % 2 != 0) return false;

    values.resize(2 * bytes.size());  // A value takes at least half a byte.
    try {
        const std::size_t count =
            kind == linear             ? numpress::decodeLinear(bytes.data(), bytes.size(), values.data())
            : kind == positive_integer ? numpress::decodePic(bytes.data(), bytes.size(), values.data())
                                       : numpress::decodeSlof(bytes.data(), bytes.size(), values.data());
        // Versions of the library differ in how they report damage: by a count of -1, or by throwing text.
        if (count > values.size()) return false;
        values.resize(count);
        return true;
    } catch (const char*) {
        return false;
    }
}

bool unpack_array(ByteSpan bytes, const ArrayEncoding& encoding, std::vector<double>& values) {
    using enum ArrayEncoding::Number;
    if (bytes.empty()) return true;
    if (encoding.numpress != ArrayEncoding::Numpress::none)
        return unpack_numpress(bytes, encoding.numpress, values);
    switch (encoding.number) {
        case float32:
            return unpack_numbers<float>(bytes, encoding.byte_order, values);
        case float64:
            return unpack_numbers<double>(bytes, encoding.byte_order, values);
        case int32:
            return unpack_numbers<std::int32_t>(bytes, encoding.byte_order, values);
        case int64:
            return unpack_numbers<std::int64_t>(bytes, encoding.byte_order, values);
        case unstated:
            break;
    }
    return false;
}

}  // namespace

ArrayDecoder::ArrayDecoder() : decompressor_(libdeflate_alloc_decompressor(), libdeflate_free_decompressor) {
    if (!decompressor_) throw std::bad_alloc();
}

ArrayDecoder::Outcome ArrayDecoder::decode(std::string_view base64, const ArrayEncoding& encoding,
                                           std::size_t max_values, std::vector<double>& values) {
    values.clear();
    std::optional<ByteSpan> bytes = decode_base64(base64, packed_);
    if (!bytes) return Outcome::damaged;
    const std::size_t max_bytes = max_values * sizeof(double) + numpress_scale_bytes;
    if (encoding.zlib && !bytes->empty()) {
        if (const Outcome outcome = inflate_bytes(*bytes, max_bytes); outcome != Outcome::decoded)
            return outcome;
    }
    if (bytes->size() > max_bytes) return Outcome::too_long;
    if (!unpack_array(*bytes, encoding, values)) return Outcome::damaged;
    return values.size() > max_values ? Outcome::too_long : Outcome::decoded;
}

ArrayDecoder::Outcome ArrayDecoder::inflate_bytes(std::span<const std::uint8_t>& bytes,
                                                  std::size_t max_bytes) {
    constexpr std::size_t growth = 4;
    for (std::size_t room = growth * bytes.size();; room *= growth) {
        inflated_.resize(std::max(inflated_.size(), std::min(room, max_bytes) + numpress_overrun_bytes));
        room = inflated_.size() - numpress_overrun_bytes;
        std::size_t size = 0;
        const libdeflate_result result = libdeflate_zlib_decompress(
            decompressor_.get(), bytes.data(), bytes.size(), inflated_.data(), room, &size);
        if (result == LIBDEFLATE_SUCCESS) {
            bytes = {inflated_.data(), size};
            return Outcome::decoded;
        }
        if (result != LIBDEFLATE_INSUFFICIENT_SPACE) return Outcome::damaged;
        if (room >= max_bytes) return Outcome::too_long;
    }
}

}  // namespace ionpilot

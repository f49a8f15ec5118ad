#include "writers/array_encoder.h"

#include <bit>
#include <new>

#include <libdeflate.h>
#include <nettle/base64.h>

namespace ionpilot {

static_assert(std::endian::native == std::endian::little, "mzML's arrays are written as they lie in memory");

// The fastest level, since the digits of a measurement hardly compress at any.
ArrayEncoder::ArrayEncoder() : compressor_(libdeflate_alloc_compressor(1), libdeflate_free_compressor) {
    if (!compressor_) throw std::bad_alloc();
}

std::string_view ArrayEncoder::encode(std::span<const std::byte> bytes) {
    if (bytes.empty()) return {};
    packed_.resize(libdeflate_zlib_compress_bound(compressor_.get(), bytes.size()));
    const std::size_t size = libdeflate_zlib_compress(compressor_.get(), bytes.data(), bytes.size(),
                                                      packed_.data(), packed_.size());
    text_.resize(BASE64_ENCODE_RAW_LENGTH(size));
    base64_encode_raw(text_.data(), size, packed_.data());
    return text_;
}

}  // namespace ionpilot

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "wire/messages.h"

namespace ionpilot {

/// Turns messages into frames. One thread at a time.
/// Only the constructor allocates, unless a scan is larger than any before it.
class FrameEncoder {
public:
    FrameEncoder();
    ~FrameEncoder();

    /// The frame is valid until the next call. Values are written as they are, sensible or not.
    [[nodiscard]] Frame encode(const wire::Message& message);

private:
    class Builder;
    std::unique_ptr<Builder> builder_;
};

struct DecodedFrame {
    std::optional<wire::Message> message;  ///< Empty when the frame is malformed.
    std::string_view fault;                ///< Why, as a string literal.
    std::uint64_t scan_sequence = 0;       ///< Of a malformed scan that is sound enough to show one.
};

/// Turns any bytes into a message that keeps the contracts of its type, or says why it cannot.
/// Only the constructor allocates. One thread at a time.
class FrameDecoder {
public:
    FrameDecoder();

    /// The bytes need no alignment. The result points into them and into this object: it is valid while
    /// they are, until the next call.
    [[nodiscard]] DecodedFrame decode(Frame frame) noexcept;

private:
    std::unique_ptr<std::uint8_t[]> aligned_copy_;
    std::vector<Request> requests_;
};

}  // namespace ionpilot

#include "fuzz/frames.h"

#include <cstdint>
#include <vector>

namespace ionpilot::fuzz {

std::string framed(const wire::Message& message) {
    FrameEncoder encoder;
    const Frame frame = encoder.encode(message);
    return std::string{static_cast<char>(frame.size() >> 8), static_cast<char>(frame.size())} +
           std::string(frame.begin(), frame.end());
}

void for_each_message(std::string_view input, const std::function<void(const wire::Message&)>& visit) {
    static FrameDecoder decoder;
    while (input.size() >= 2) {
        const std::size_t length =
            std::size_t{static_cast<std::uint8_t>(input[0])} << 8 | static_cast<std::uint8_t>(input[1]);
        const std::string_view bytes = input.substr(2, length);
        input.remove_prefix(2 + bytes.size());
        // In memory of its own, so that the sanitizer sees a read past its end.
        const std::vector<std::uint8_t> frame(bytes.begin(), bytes.end());
        const DecodedFrame decoded = decoder.decode(frame);
        if (decoded.message) visit(*decoded.message);
    }
}

}  // namespace ionpilot::fuzz

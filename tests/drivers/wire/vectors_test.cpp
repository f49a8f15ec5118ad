#include <cstdint>
#include <fstream>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <gmock/gmock.h>

#include "wire/codec.h"

namespace ionpilot {
namespace {

/// A message of vectors.txt, as each codec writes it.
struct WireVector {
    std::string description;
    std::vector<std::uint8_t> from_cpp;
    std::vector<std::uint8_t> from_csharp;
};

std::vector<std::uint8_t> frame_on_line(const std::string& line) {
    std::vector<std::uint8_t> bytes;
    constexpr std::string_view base64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::size_t bits = 0;
    int count = 0;
    for (const char digit : line.substr(line.rfind(' ') + 1)) {
        if (digit == '=') break;
        bits = bits << 6 | base64.find(digit);
        count += 6;
        if (count >= 8) bytes.push_back(static_cast<std::uint8_t>(bits >> (count -= 8)));
    }
    return bytes;
}

std::vector<WireVector> wire_vectors() {
    std::ifstream file(IONPILOT_SOURCE_DIR "/tests/drivers/wire/vectors.txt");
    std::vector<WireVector> vectors;
    for (std::string line, cpp, csharp; std::getline(file, line);) {
        if (line.empty() || line.starts_with('#')) continue;
        std::getline(std::getline(file, cpp), csharp);
        vectors.push_back({line, frame_on_line(cpp), frame_on_line(csharp)});
    }
    return vectors;
}

TEST(WireVectors, BothCodecsFramesHoldTheSameMessageOfEveryKind) {
    FrameDecoder decoder;
    FrameEncoder encoder;
    std::set<std::size_t> kinds;
    for (const WireVector& vector : wire_vectors()) {
        for (const Frame frame : {Frame(vector.from_cpp), Frame(vector.from_csharp)}) {
            const DecodedFrame decoded = decoder.decode(frame);
            if (!decoded.message) FAIL() << vector.description << ": " << decoded.fault;
            EXPECT_THAT(vector.from_cpp, testing::ElementsAreArray(encoder.encode(*decoded.message)))
                << vector.description;
            kinds.insert(decoded.message->index());
        }
    }
    EXPECT_EQ(kinds.size(), std::variant_size_v<wire::Message>);
}

}  // namespace
}  // namespace ionpilot
